import { type Triple, triple } from "../../logic/atom.ts";
import { FALSE, integer, iri, literal, type Term, TRUE } from "../../logic/term.ts";
import { inBatches, type Results } from "../../sparql/results.ts";
import { rdfs } from "../owl/vocabulary.ts";
import { shaclReport } from "../shacl/report.ts";
import { sh } from "../shacl/vocabulary.ts";
import { pageNote, type Report, totalOf } from "./report.ts";

const COMMENT = rdfs("comment");
const TOTAL = iri("urn:winnow:violations");
const NARROWED = "This report is partial: it covers one constraint or entity only.";

/** A SHACL validation report. SHACL knows no pages, so what is left out is said in comments on the report. */
export function reportGraph(report: Report): Results {
  const { tallies, instances, narrowed, warnings } = report;
  const facts = shaclReport(instances.map((instance) => ({ ...instance, message: instance.sentence })));
  const at = facts.findIndex(([predicate]) => predicate === sh("conforms"));
  const node = facts[at]?.[1] as Term;
  const total = totalOf(tallies);
  const notes = [narrowed ? NARROWED : undefined, pageNote(report)].filter((note) => note !== undefined);
  const about: Triple[] = [
    // That a part has no violation says nothing about the whole.
    ...(total > 0 || !narrowed ? [triple(node, sh("conforms"), total > 0 ? FALSE : TRUE)] : []),
    ...(notes.length > 0 ? [triple(node, TOTAL, integer(total))] : []),
    ...[...notes, ...warnings].map((note) => triple(node, COMMENT, literal(note))),
  ];
  return { type: "graph", triples: inBatches(facts.toSpliced(at, 1, ...about)) };
}
