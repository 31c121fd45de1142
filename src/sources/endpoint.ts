import pLimit, { type LimitFunction } from "p-limit";
import { safeLabel } from "../formats/results/layout.ts";
import { type Body, readResults } from "../formats/results/read.ts";
import { Unfaithful } from "../formats/results/reading.ts";
import type { Query, Select } from "../logic/algebra.ts";
import type { Bindings, Triple } from "../logic/atom.ts";
import { lookUp } from "../logic/lists.ts";
import { Problem } from "../logic/problem.ts";
import { type Batches, type Opened, open, reopened, type Stream } from "../logic/streams.ts";
import { blank, isBlank, isTripleTerm, leavesOf, type Term } from "../logic/term.ts";
import { printQuery } from "../sparql/print.ts";
import type { Results } from "../sparql/results.ts";
import type { Budget } from "./budget.ts";
import { type Engine, STANDARD } from "./engines/engine.ts";
import { engineByHeaders } from "./engines/recognise.ts";
import { Refusal, sourceFailed } from "./failures.ts";
import { type Network, post } from "./http.ts";
import { SentRows } from "./sent-rows.ts";
import { nameOf, type Source } from "./source.ts";
import { spellsRdf12 } from "./unwritable.ts";

const ACCEPT_SOLUTIONS = "application/sparql-results+json, application/sparql-results+xml;q=0.8";
const ACCEPT_XML = "application/sparql-results+xml, application/sparql-results+json;q=0.8";
const ACCEPT_GRAPH = "application/n-triples, text/turtle;q=0.9";

const STEPS_PER_REQUEST = 500;
const BYTES_PER_STEP = 64;
/** Keys are checked, escaped, printed and encoded. */
const SENT_BYTES_PER_STEP = 8;
/** A response keeps its place among the source's concurrent requests until it ends, or has given this many rows. */
const QUEUED_ROWS = 2500;
const MAX_TRACED = 1000;

/** Why a request was sent: to learn about the source, for the query's own patterns, or to check a constraint. */
export type Purpose = "probe" | "query" | "check";

export interface SentQuery {
  readonly source: string;
  readonly purpose: Purpose;
  readonly sparql: string;
  rows: number;
  ms: number;
}

/** What the endpoints of one request share. */
interface Link extends Pick<Query, "dataset" | "base"> {
  readonly network: Network;
  readonly budget: Budget;
  readonly signal: AbortSignal;
  readonly trace: SentQuery[];
}

interface Reply<T> {
  readonly results: T;
  /** The source says that it stopped at its row cap. */
  readonly flagged: boolean;
  /** That cap, from an engine that is known to tell it rightly. */
  readonly cap: number | undefined;
  /** Leaves the rest unread. */
  readonly cancel: () => void;
}

/** What a source may be sent beside triple patterns and VALUES. */
export interface Abilities {
  /** Filters, and the operators of SPARQL's algebra. */
  readonly filters: boolean;
  /** EXISTS with a filter that sees the variables outside, which rewritten queries rely on and some engines deny. */
  readonly exists: boolean;
  readonly sameTerm: boolean;
}

export const NO_ABILITIES: Abilities = { filters: false, exists: false, sameTerm: false };

type Of<Type> = Extract<Results, { type: Type }>;

const names = new WeakMap<Source, string>();

/** One source, for the length of one request. */
export class Endpoint {
  readonly name: string;
  /** Tells apart, in caches, everything that can change what the source answers. */
  readonly identity: string;
  private limit?: LimitFunction;
  private writesXml = true;
  engine: Engine = STANDARD;
  /** It tells "en-GB" from "en-gb". */
  keepsTagCase = false;
  /** None, until it has been probed. */
  abilities = NO_ABILITIES;

  constructor(
    readonly source: Source,
    readonly link: Link,
  ) {
    this.name = lookUp(names, source, () => nameOf(source));
    this.identity = JSON.stringify([source.url, source.headers]);
  }

  /** Runs work within the source's limit on concurrency. */
  queue<T>(work: () => Promise<T> | T): Promise<T> {
    this.limit ??= pLimit(this.source.concurrency);
    return this.limit(work);
  }

  /** The same for a stream. A long one gives its place up early, since its reader may need the source to go on. */
  async *queued<T>(batches: Batches<T>): Stream<T> {
    let rows = 0;
    const isEnough = ({ length }: readonly T[]): boolean => {
      rows += length;
      return rows >= QUEUED_ROWS;
    };
    yield* reopened(await this.queue((): Promise<Opened<T>> => open(batches, isEnough)));
  }

  print(select: Select): string {
    return printQuery({ form: { type: "select" }, select, dataset: this.link.dataset, base: this.link.base });
  }

  /** Asks for the format that the engine writes fastest, and again for JSON if a term does not survive that. */
  async select(select: Select, purpose: Purpose, prologue = ""): Promise<Reply<Of<"bindings">>> {
    const query = prologue + this.print(select);
    if (!this.engine.prefersXml || !this.writesXml || purpose === "probe") return this.send(query, "bindings", purpose);
    const reply = await this.send(query, "bindings", purpose, ACCEPT_XML).catch((error) => this.giveUpXml(error));
    const again = (): Promise<Reply<Of<"bindings">>> => this.select(select, purpose, prologue);
    if (!reply) return again();
    return { ...reply, results: { ...reply.results, rows: this.faithful(reply.results.rows, select, again) } };
  }

  private giveUpXml(error: unknown): undefined {
    if (!(error instanceof Unfaithful)) throw error;
    this.writesXml = false;
  }

  private async *faithful(
    rows: Batches<Bindings>,
    select: Select,
    again: () => Promise<Reply<Of<"bindings">>>,
  ): Stream<Bindings> {
    const sent = new SentRows(select.variables, this.link.budget);
    try {
      yield* sent.noting(rows);
    } catch (error) {
      this.giveUpXml(error);
      yield* sent.without((await again()).results.rows, this.source, select.limit);
    } finally {
      sent.release();
    }
  }

  /** Sends one query. No blank node of the reply equals one of any other reply. */
  async send<Type extends Results["type"]>(
    query: string,
    type: Type,
    purpose: Purpose,
    accept = type === "graph" ? ACCEPT_GRAPH : ACCEPT_SOLUTIONS,
  ): Promise<Reply<Of<Type>>> {
    const { source, link } = this;
    // Such a term has come from a constraint. After a refusal, the gateway tests that constraint itself.
    if (spellsRdf12(query))
      throw new Refusal(source, "is asked in SPARQL 1.1, which cannot name a triple term or a direction.");
    link.budget.spend("steps", STEPS_PER_REQUEST + query.length / SENT_BYTES_PER_STEP);
    // A slice would keep the whole text alive.
    const sparql = link.trace.length < MAX_TRACED ? structuredClone(query.slice(0, 4000)) : "";
    const sent = { source: this.name, purpose, sparql, rows: 0, ms: 0 };
    link.trace.push(sent);
    const start = Date.now();
    try {
      const { headers, body } = await post({
        ...link,
        source,
        query,
        accept,
        ownDataset: link.dataset !== undefined,
        observe: (seen) => {
          this.engine = engineByHeaders(seen) ?? this.engine;
        },
      });
      const options = { blank: labeller(), verbatimXml: accept === ACCEPT_XML };
      const read = await readResults(this.metered(body), headers.get("Content-Type"), options);
      if (read.type !== type) throw sourceFailed(source, `answered with results of the wrong kind (${read.type}).`);
      const results = this.watch(read, (count) =>
        Object.assign(sent, { rows: sent.rows + count, ms: Date.now() - start }),
      ) as Of<Type>;
      const flagged = headers.has("X-SPARQL-MaxRows");
      return { results, flagged, cap: this.engine.capIn?.(headers), cancel: body.cancel };
    } catch (error) {
      throw this.blame(error);
    } finally {
      sent.ms = Date.now() - start;
    }
  }

  private metered({ read, cancel }: Body): Body {
    const spend = (bytes: Uint8Array | undefined): Uint8Array | undefined => {
      this.link.budget.spend("steps", Math.floor((bytes?.length ?? 0) / BYTES_PER_STEP));
      return bytes;
    };
    return { read: () => read().then(spend), cancel };
  }

  private watch(results: Results, count: (rows: number) => void): Results {
    const { standard } = this.engine;
    if (results.type === "boolean") return results;
    if (results.type === "bindings") {
      const standardise = (row: Record<string, Term>): Bindings => {
        for (const variable in row) row[variable] = standard?.(row[variable] as Term) as Term;
        return row;
      };
      return { ...results, rows: this.batches<Bindings>(results.rows, standard && standardise, count) };
    }
    const standardise = standard && (([p, s, o]: Triple): Triple => [p, s, standard(o)]);
    return { ...results, triples: this.batches(results.triples, standardise, count) };
  }

  private async *batches<T>(
    batches: Batches<T>,
    standardise: ((item: T) => T) | undefined,
    count: (rows: number) => void,
  ): Stream<T> {
    try {
      for await (const batch of batches) {
        count(batch.length);
        this.link.budget.spend("steps", batch.length);
        yield standardise ? batch.map(standardise) : batch;
      }
    } catch (error) {
      throw this.blame(error);
    }
  }

  /** The readers do not know whose answer they read. */
  private blame(error: unknown): unknown {
    const anonymous = error instanceof Problem && error.kind === "source-failed" && !error.details.source;
    return anonymous ? sourceFailed(this.source, `gave an answer that cannot be used: ${error.message}`) : error;
  }
}

const RESPONSE_ID_LENGTH = 12;

/** Keeps no table of labels, so that a long answer streams in constant memory. */
function labeller(): (label: string) => Term {
  const response = `b${crypto.randomUUID().slice(1 - RESPONSE_ID_LENGTH)}`;
  return (label) => blank(response + safeLabel(label));
}

/** The response that a blank node came in, or a triple term that holds one. */
export const responseOf = (term: Term): string =>
  (isTripleTerm(term) ? (leavesOf(term).find(isBlank) as Term) : term).slice(2, 2 + RESPONSE_ID_LENGTH);
