import { FORMATS } from "../../formats/results/write.ts";
import { iri, type Term } from "../../logic/term.ts";
import { answer } from "../../query/answer.ts";
import type { File } from "../../query/federation/files.ts";
import { prepare } from "../../query/profile/prepare.ts";
import { compileProfile } from "../../query/profile/profile.ts";
import { Run } from "../../query/run.ts";
import { nodeHost } from "../host.ts";
import type { Answerer } from "./server.ts";

/** Answers queries over all the facts of some files, with the gateway's own engine and no constraint. */
export function answersFrom(files: readonly File[], prefixes: Record<string, string>): Answerer {
  const [host, profile] = [nodeHost([], files), compileProfile({ sources: [], prefixes })];
  return async ({ query: text, parameters, url }, choose) => {
    const graphs = (name: string): Term[] => [...new Set(parameters.getAll(name))].filter(Boolean).map(iri);
    const given = { default: graphs("default-graph-uri"), named: graphs("named-graph-uri") };
    const dataset = given.default.length + given.named.length > 0 ? given : undefined;
    const run = new Run(host, profile, { cache: false, version: "" });
    const { results } = await answer(await prepare({ text, base: url, dataset, strategy: "auto" }, profile, run), run);
    const formats = FORMATS.filter(({ writes }) => writes.includes(results.type));
    // A graph that is asked for in no particular format comes as N-Triples.
    const ordered = formats.toSorted((a, b) => Number(b.name === "ntriples") - Number(a.name === "ntriples"));
    const type = choose([
      ...ordered.flatMap(({ mediaTypes }) => mediaTypes.slice(0, 1)),
      ...ordered.flatMap(({ mediaTypes }) => mediaTypes),
    ]);
    return { type, body: ordered.find(({ mediaTypes }) => mediaTypes.includes(type))?.write(results) ?? [] };
  };
}
