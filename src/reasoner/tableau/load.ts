import { isLiteral, type Term } from "../../logic/term.ts";
import type { Assertion } from "../assertions.ts";
import { ALWAYS, both, given, type Reason } from "../reasons.ts";
import { valueOfLiteral } from "../values.ts";
import type { Completion } from "./completion.ts";
import type { Node } from "./node.ts";

/** Gives each individual and each occurrence of a literal a node. A model is never empty, so there is at least one. */
export function load(assertions: readonly Assertion[], graph: Completion): void {
  const nodes = new Map<Term, Node>();
  function nodeOf(term: Term, reason: Reason): Node {
    const node = nodes.get(term) ?? graph.addNode();
    if (isLiteral(term)) graph.restrict(node, valueOfLiteral(term), reason);
    else nodes.set(term, node);
    return node;
  }

  const equalities: [Node, Node, Reason][] = [];
  for (const assertion of assertions) {
    const reason = given(assertion.premise);
    const members = assertion.terms.map((term) => nodeOf(term, reason));
    const [subject, object] = members as [Node, Node];
    if (assertion.type === "member") graph.add(subject, assertion.concept, reason);
    else if (assertion.type === "link") graph.link(subject, assertion.role, object, reason);
    else if (assertion.type === "same") equalities.push([subject, object, reason]);
    else {
      const group = { size: members.length };
      for (const member of members) graph.join(member, group, reason);
    }
  }
  if (graph.nodes.length === 0) graph.addNode();
  mergeAll(equalities, graph);
}

function mergeAll(equalities: readonly [Node, Node, Reason][], graph: Completion): void {
  const successors = new Map<Node, [Node, Reason]>();
  function current(start: Node): [Node, Reason] {
    let [node, reason] = [start, ALWAYS];
    for (let next = successors.get(node); next; next = successors.get(node)) {
      [node, reason] = [next[0], both(reason, next[1])];
    }
    if (node !== start) successors.set(start, [node, reason]);
    return [node, reason];
  }
  for (const [subject, object, stated] of equalities) {
    const [[a, toA], [b, toB]] = [current(subject), current(object)];
    if (a === b) continue;
    const reason = both(stated, both(toA, toB));
    if (graph.merge(a, b, reason)) successors.set(a.gone ? a : b, [a.gone ? b : a, reason]);
  }
}
