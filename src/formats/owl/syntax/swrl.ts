import { CLASS, DATA_PROPERTY, DATA_RANGE, INDIVIDUAL, IRI, LITERAL, ROLE } from "./expressions.ts";
import type { Kind, Parts } from "./parts.ts";
import type { Value } from "./tree.ts";
import { type Property, swrl, type Triples, TYPE } from "./triples.ts";

// Rules are no part of OWL 2. They are read as Protégé writes them, and mapped to SWRL's own vocabulary.

function variable(parts: Parts, out: Triples): Value {
  const name = parts.one(IRI);
  out.add(name, TYPE, swrl("Variable"));
  return name;
}

const orVariable = (kind: Kind): Kind => ({
  ...kind,
  noun: `${kind.noun} or a variable`,
  constructs: { ...kind.constructs, Variable: variable },
});
const [OBJECT, DATA] = [orVariable(INDIVIDUAL), orVariable(LITERAL)];

const atom =
  (type: string, places: Record<string, Kind>) =>
  (parts: Parts, out: Triples): Value =>
    out.node(swrl(type), ...Object.entries(places).map(([name, kind]): Property => [swrl(name), parts.one(kind)]));

const PAIR = { argument1: OBJECT, argument2: OBJECT };
const [SAME, DIFFERENT] = [atom("SameIndividualAtom", PAIR), atom("DifferentIndividualsAtom", PAIR)];

const ATOM: Kind = {
  noun: "an atom",
  constructs: {
    ClassAtom: atom("ClassAtom", { classPredicate: CLASS, argument1: OBJECT }),
    DataRangeAtom: atom("DataRangeAtom", { dataRange: DATA_RANGE, argument1: DATA }),
    ObjectPropertyAtom: atom("IndividualPropertyAtom", {
      propertyPredicate: ROLE,
      argument1: OBJECT,
      argument2: OBJECT,
    }),
    DataPropertyAtom: atom("DatavaluedPropertyAtom", {
      propertyPredicate: DATA_PROPERTY,
      argument1: OBJECT,
      argument2: DATA,
    }),
    SameIndividualAtom: SAME,
    SameAsAtom: SAME,
    DifferentIndividualsAtom: DIFFERENT,
    DifferentFromAtom: DIFFERENT,
    BuiltInAtom: (parts, out) =>
      out.node(
        swrl("BuiltinAtom"),
        [swrl("builtin"), parts.one(IRI)],
        [swrl("arguments"), out.list(parts.many(DATA, 0))],
      ),
  },
};

const atoms = (name: string): Kind => ({
  noun: `a ${name}`,
  constructs: { [name]: (parts, out) => out.list(parts.many(ATOM, 0)) },
});

export const mapRule = (parts: Parts, out: Triples): Value =>
  out.node(swrl("Imp"), [swrl("body"), parts.one(atoms("Body"))], [swrl("head"), parts.one(atoms("Head"))]);
