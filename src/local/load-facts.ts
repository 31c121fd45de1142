import { bgp, select } from "../logic/algebra.ts";
import { substitute, type Triple } from "../logic/atom.ts";
import { FactStore, type Origin } from "../logic/fact-store.ts";
import type { Term } from "../logic/term.ts";
import { Budget } from "../sources/budget.ts";
import { ANY_FACT, download, visitRows } from "../sources/download.ts";
import { Endpoint } from "../sources/endpoint.ts";
import { toSource } from "../sources/settings.ts";
import { type ReadOptions, readFacts } from "./files/facts.ts";
import { sortSources } from "./files/inputs.ts";
import { nodeHost } from "./host.ts";
import type { Progress } from "./progress.ts";
import { endpointsAmong } from "./sources.ts";

interface LoadOptions extends Pick<ReadOptions, "lenient" | "remoteContexts"> {
  readonly progress: Progress;
  /** Gets the files' warnings. */
  readonly warnings?: string[];
  /** Seconds to wait for an endpoint's next bytes. */
  readonly timeout?: number | undefined;
  /** A file names the graph of every fact. An endpoint is asked about these only. */
  readonly graphs?: readonly Term[];
}

/** Streams the sources of a command line into one store. An origin names a file as it was given, or an endpoint. */
export async function loadFacts(sources: readonly string[], options: LoadOptions): Promise<FactStore> {
  const store = new FactStore();
  const { endpoints: urls, inputs } = await sortSources(sources);
  const endpoints = connect(urls, options.timeout);
  for (const [index, input] of inputs.entries()) {
    const blankPrefix = inputs.length + endpoints.length > 1 ? `f${index + 1}x` : "";
    const source = input.name;
    const read = await readFacts(input, { ...options, blankPrefix }, (fact, graph) =>
      store.add(fact, { source, graph }),
    );
    options.warnings?.push(...read.warnings);
  }
  let count = 0;
  function add(fact: Triple, origin: Origin): void {
    if (count++ % 4096 === 0) options.progress(`Reading ${origin.source}`, store.size);
    store.add(fact, origin);
  }
  for (const endpoint of endpoints) {
    const source = endpoint.name;
    options.progress(`Reading ${source}`, store.size);
    await download(endpoint, (fact) => add(fact, { source }));
    for (const graph of options.graphs ?? []) {
      await visitRows(endpoint, select(ANY_FACT, { type: "graph", name: graph, input: bgp([ANY_FACT]) }), (rows) => {
        const facts = rows.map((row) => substitute(ANY_FACT, row));
        for (const fact of facts) if (store.find(fact) >= 0) add(fact, { source, graph });
      });
    }
  }
  return store;
}

/** The endpoints among the sources of a command line. */
export function connect(sources: readonly string[], timeout?: number): Endpoint[] {
  const settings = endpointsAmong(sources, timeout).map(toSource);
  const { network, limits, signal } = nodeHost(settings);
  const link = { network, signal, budget: new Budget(limits), trace: [] };
  return settings.map((source) => new Endpoint(source, link));
}
