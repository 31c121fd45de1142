import type { Query } from "../logic/algebra.ts";
import { Problem } from "../logic/problem.ts";
import { Budget, type Limits } from "../sources/budget.ts";
import { type Caches, Memo } from "../sources/cache.ts";
import { Endpoint, type SentQuery } from "../sources/endpoint.ts";
import type { Network } from "../sources/http.ts";
import type { RowPool } from "../sources/row-pool.ts";
import { descendants } from "../sparql/traverse.ts";
import { BlankNodes } from "./federation/blank-nodes.ts";
import { Catalog } from "./federation/catalog.ts";
import type { Federation } from "./federation/federation.ts";
import { Fetcher } from "./federation/fetcher.ts";
import type { File } from "./federation/files.ts";
import { Oxigraph, type Store } from "./federation/oxigraph.ts";
import { Tables } from "./federation/tables.ts";
import type { CompiledProfile } from "./profile/profile.ts";
import { Rules } from "./rewrite/unfold.ts";

/** With more rows than this, the host is no Worker, and long batches save it requests. */
const USUAL_ROWS = 2_000_000;
const TRAIT_SECONDS = 3600;
const NO_RULES = new Rules([]);
/** Made once, since the default reason takes a stack trace at the end of every request. */
const ENDED = new Problem("invalid", "The request was cancelled.");

/** Not round, nor are its halves, so that a batch with one row a key does not look like a row cap. */
const USUAL_BATCH = 4444;

/** Each operator has a few batches under way, so a long query gets short ones. */
function batchSizeFor(patterns: number, { rows, batch }: Limits): number {
  const affordable = Math.floor(rows / Math.max(24, 6 * patterns)) | 1;
  return batch ?? (rows > USUAL_ROWS ? affordable : Math.min(affordable, USUAL_BATCH));
}

/** What the engine needs from whatever it runs on. */
export interface Host {
  readonly network: Network;
  readonly caches: Caches;
  readonly limits: Limits;
  /** Where requests share memory. */
  readonly pool?: RowPool;
  readonly createStore: () => Store;
  /** Fires when the client has gone. */
  readonly signal: AbortSignal;
  /** Sources in this process, beside the profile's. */
  readonly files?: readonly File[];
}

/** One request's use of its host: its budget, and a record of where the work went. */
export class Run {
  readonly budget: Budget;
  readonly trace: SentQuery[] = [];
  readonly answers: Memo;
  readonly traits: Memo;
  private readonly statistics: Memo;
  private attempt = new AbortController();

  constructor(
    private readonly host: Host,
    private readonly profile: CompiledProfile,
    /** Each `version` of a profile has its own cache entries, so saving a profile refreshes them. */
    { cache, version }: { cache: boolean; version: string },
  ) {
    this.budget = new Budget(host.limits, host.pool);
    this.answers = new Memo(host.caches, this.budget, { seconds: cache ? profile.cacheSeconds : 0, space: version });
    this.statistics = new Memo(host.caches, this.budget, { seconds: profile.cacheSeconds, space: version });
    this.traits = new Memo(host.caches, this.budget, { seconds: TRAIT_SECONDS, space: version });
  }

  /** Ends the requests still in flight. */
  cancel(): void {
    this.attempt.abort(ENDED);
    this.attempt = new AbortController();
  }

  /** Nothing more will be read, so the memory is free for other requests. */
  end(): void {
    this.cancel();
    this.budget.release();
  }

  /** Starts an attempt with nothing held. No endpoint has any abilities until the caller has found them out. */
  connect(
    { dataset, base, select, rules = NO_RULES }: Partial<Query & Pick<Federation, "rules">> = {},
    batches: "usual" | "short" = "usual",
  ): Federation {
    const { host, budget, trace, answers, traits } = this;
    budget.reset();
    const usual = batchSizeFor(select ? descendants(select).length : 1, budget.limits);
    const batchSize = batches === "short" ? Math.ceil(usual / 8) : usual;
    const link = {
      network: host.network,
      budget,
      trace,
      dataset,
      base,
      signal: AbortSignal.any([host.signal, this.attempt.signal]),
    };
    const endpoints = this.profile.sources.map((source) => new Endpoint(source, link));
    const tables = new Tables(budget);
    const catalog = new Catalog(endpoints, this.statistics);
    return {
      endpoints,
      others: this.profile.otherEndpoints.map((source) => new Endpoint(source, { ...link, dataset: undefined })),
      files: (host.files ?? []).map((file) => (dataset ? file.within(dataset) : file)),
      rules,
      catalog,
      fetcher: new Fetcher({ catalog, budget, answers, traits, batchSize }),
      blankNodes: new BlankNodes(tables, answers),
      tables,
      oxigraph: new Oxigraph(host.createStore, budget, base),
      budget,
      traits,
      answers,
      batchSize,
    };
  }
}
