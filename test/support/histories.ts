import type { Edit, PastCorrection } from "../../src/corrections/correction.ts";
import { pastCorrections } from "../../src/corrections/history/past-corrections.ts";
import { readPatch } from "../../src/formats/rdf-patch.ts";
import { nodeHost } from "../../src/local/host.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { compileProfile, type Profile } from "../../src/query/profile/profile.ts";
import { EX, TYPE } from "./random/worlds.ts";

/** `:name` and `a`, in full. */
export const expand = (text: string) => text.replace(/(?<=^|\s):([\w-]+)/g, `<${EX}$1>`).replace(/ a /g, ` ${TYPE} `);

export const shorten = (text: string) => text.replaceAll(TYPE, "a").replace(new RegExp(`<${EX}([^>]*)>`, "g"), ":$1");

/** A transaction for each argument, whose changes are like `A :s :p :o` and separated by commas. */
export const patchOf = (...transactions: string[]) =>
  transactions
    .map((changes) => ["TX", ...changes.split(/,\s*/).filter(Boolean).map(expand), "TC"].join(" .\n"))
    .map((rows) => `${rows} .\n`)
    .join("");

export const showFact = ([predicate, subject, object]: Triple) => shorten(`${subject} ${predicate} ${object}`);

export const showEdit = (edit: Edit) =>
  [edit.delete && `D ${showFact(edit.delete)}`, edit.add && `A ${showFact(edit.add)}`].filter(Boolean).join(", ");

export const showCorrection = ({ revision, violation, edit }: PastCorrection) =>
  `${revision} ${violation.constraint} [${violation.facts.map(showFact).join(", ")}] ${showEdit(edit)}`;

export function correctionsIn(patch: string, profile: Omit<Profile, "sources">) {
  const entries = readPatch([patch.split("\n")], { name: "history", blankPrefix: "", warn: () => {} });
  const compiled = compileProfile({ sources: [], prefixes: { "": EX }, ...profile });
  return pastCorrections({ base: [], entries }, compiled, nodeHost([]));
}

/** The running example of Pellissier Tanon, Bourgaux and Suchanek (Examples 1 and 3). */
export const PAPER = {
  ontology: `@prefix : <${EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :Human rdfs:subClassOf :Person . :Deity rdfs:subClassOf :Person .`,
  constraints: `@prefix : <${EX}>
    [g0] X = :male | X = :female | X = :nonbinary :- :hasGender(Y, X).
    [g1] :Person(X) | :Animal(X) :- :hasMother(X, Y).
    [g2] :Person(X) | :Animal(X) :- :hasMother(Y, X).
    [g3] :hasGender(X, :female) :- :hasMother(Y, X).
    [g4] :hasChild(Y, X) :- :hasMother(X, Y).`,
};

export const PAPER_FACTS = [
  ":Zeus a :Deity",
  ":Rhea a :Deity",
  ":Zeus :hasGender :masculine",
  ":Rhea :hasGender :female",
  ":Zeus :hasMother :Rhea",
  ":Rhea :hasChild :Zeus",
  ":Spinoza a :Human",
  ":Spinoza :hasMother :Marques",
];
