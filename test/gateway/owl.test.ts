import { expect, test } from "vitest";
import { STRATEGIES } from "../support/random/agreement.ts";
import { OWL_PREFIXES } from "../support/random/ontologies.ts";
import { EX, endpoint, useGateway } from "../support/scene.ts";

const { profile } = useGateway();

test("the running example of Pellissier Tanon, Bourgaux and Suchanek (2019) gives the violations of Example 4", async () => {
  const source = await endpoint(`:Zeus a :Deity; :hasGender :masculine; :hasMother :Rhea .
    :Rhea a :Deity; :hasGender :female; :hasChild :Zeus .
    :Spinoza a :Human; :hasMother :Marques .`);
  const ontology = `${OWL_PREFIXES} :Human rdfs:subClassOf :Person . :Deity rdfs:subClassOf :Person .`;
  const constraints = `${OWL_PREFIXES}
    [ owl:onProperty [ owl:inverseOf :hasGender ]; owl:someValuesFrom owl:Thing ]
      rdfs:subClassOf [ owl:oneOf (:male :female :nonbinary) ] .
    :hasMother rdfs:domain [ owl:unionOf (:Person :Animal) ];
      rdfs:range [ owl:unionOf (:Person :Animal) ], [ owl:onProperty :hasGender; owl:hasValue :female ];
      rdfs:subPropertyOf [ owl:inverseOf :hasChild ] .`;
  const { url } = await profile([source], "", { ontology, constraints });
  const text = await (await fetch(url.replace(/sparql$/, "violations"))).text();
  const { byConstraint, instances } = JSON.parse(text.replaceAll(`<${EX}`, "<"));

  const mother = [[["<Spinoza>", "<hasMother>", "<Marques>"]]];
  expect(byConstraint["hasMother-domain-Person-or-Animal"]).toBe(0);
  expect(instances).toMatchObject([
    {
      constraint: "inverse-hasGender-some-Thing-subClassOf-male-female-nonbinary",
      bindings: { X: "<masculine>" },
      supports: [[["<Zeus>", "<hasGender>", "<masculine>"]]],
    },
    { constraint: "hasMother-range-Person-or-Animal", bindings: { X: "<Marques>" }, supports: mother },
    { constraint: "hasMother-range-hasGender-some-female", bindings: { X: "<Marques>" }, supports: mother },
    {
      constraint: "hasMother-subPropertyOf-inverse-hasChild",
      bindings: { X: "<Spinoza>", Y: "<Marques>" },
      supports: mother,
    },
  ]);
});

test.for([
  [":p a owl:FunctionalProperty .", ":a :p 1 . :b :p 1, 2 .", ["a p 1"]],
  [":p a owl:InverseFunctionalProperty .", ":a :p 1 . :b :p 1, 2 .", ["b p 2"]],
  [":p a owl:AsymmetricProperty .", ":a :p :b, :c . :b :p :a .", ["a p c"]],
  [":p a owl:IrreflexiveProperty .", ":a :p :a, :b .", ["a p b"]],
  [":p a owl:ReflexiveProperty .", ":a :p :a, :b; :q 1 .", ["a p a", "a q 1"]],
  [":p owl:inverseOf :q .", ":a :p :b, :c . :b :q :a, :d .", ["a p b", "b q a"]],
  [":p owl:equivalentProperty :q .", ":a :p :b, :c; :q :b, :d .", ["a p b", "a q b"]],
  [":p owl:propertyDisjointWith :q .", ":a :p :b, :c; :q :b .", ["a p c"]],
  ["[] a owl:AllDisjointProperties; owl:members (:p :q :r) .", ":a :p :b, :c; :r :b .", ["a p c"]],
  ["[] a owl:AllDisjointClasses; owl:members (:A :B :C) .", ":a a :A, :C . :b a :B .", ["b a B"]],
  [":A owl:disjointUnionOf (:B :C) .", ":a a :A, :B . :b a :A . :c a :C . :d a :A, :B, :C .", ["a a A", "a a B"]],
  [":A owl:oneOf (:a :b) .", ":a a :A . :c a :A .", ["a a A"]],
  ["owl:Thing rdfs:subClassOf :A .", ":a a :A; :p :b, 1 . :c :p :a .", ["a a A", "a p 1"]],
  [
    ":A rdfs:subClassOf [ owl:onProperty :p; owl:cardinality 1 ] .",
    ":a a :A; :p 1 . :b a :A . :c a :A; :p 1, 2 .",
    ["a a A", "a p 1"],
  ],
  [
    ":A rdfs:subClassOf [ owl:onProperty :p; owl:minCardinality 2 ] .",
    ":a a :A; :p 1 . :b a :A; :p 1, 2 .",
    ["a p 1", "b a A", "b p 1", "b p 2"],
  ],
  [":p rdfs:range xsd:nonNegativeInteger .", ':a :p 5, -1, "6", :b, "7"^^xsd:byte, 1.5 .', ["a p 5", "a p 7"]],
  [
    ":p rdfs:range :Text . :Text a rdfs:Datatype; owl:equivalentClass xsd:string .",
    ':a :p "x", "y"@en, 1 .',
    ["a p x"],
  ],
  [":p rdfs:range [ owl:datatypeComplementOf rdfs:Literal ] .", ":a :p :b, 1 .", ["a p b"]],
  [
    ":A rdfs:subClassOf [ owl:onProperty :p; owl:someValuesFrom xsd:decimal ] .",
    ':a a :A; :p 1 . :b a :A; :p "x" .',
    ["a a A", "a p 1", "b p x"],
  ],
] as const)("%s keeps the facts that meet it", async ([axioms, data, valid]) => {
  const client = await profile([await endpoint(data)], "", { constraints: OWL_PREFIXES + axioms });
  for (const strategy of STRATEGIES) {
    const rows = await client.rows("SELECT * { ?s ?p ?o }", { strategy });
    expect(rows.map((row) => row.replace(/\S+#type/, "a")).sort(), strategy).toEqual(valid);
  }
});
