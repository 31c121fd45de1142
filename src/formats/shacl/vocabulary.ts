import { iri, type Term } from "../../logic/term.ts";
import { rdfs } from "../owl/vocabulary.ts";

export const SH = "http://www.w3.org/ns/shacl#";

export const sh = (name: string): Term => iri(SH + name);

export const UNARY_PATHS = {
  "^": "inversePath",
  "*": "zeroOrMorePath",
  "+": "oneOrMorePath",
  "?": "zeroOrOnePath",
} as const;

export const SUBCLASS_OF = rdfs("subClassOf");

export const TARGETS = ["targetClass", "targetNode", "targetSubjectsOf", "targetObjectsOf"];

/** Parameters that make a constraint in an extension of SHACL Core, with the extension's name. */
export const EXTENSIONS: Readonly<Record<string, string>> = {
  sparql: "SHACL-SPARQL",
  expression: "SHACL-AF",
  js: "SHACL-JS",
};

const COMPONENTS = `And Class Closed Datatype Disjoint Equals Expression HasValue In JS LanguageIn LessThan
  LessThanOrEquals MaxCount MaxExclusive MaxInclusive MaxLength MinCount MinExclusive MinInclusive MinLength Node
  NodeKind Not Or Pattern Property QualifiedMaxCount QualifiedMinCount SPARQL UniqueLang Xone`;

const OTHERS = `alternativePath and annotationProperty annotationValue annotationVarName ask class closed condition
  conforms construct datatype deactivated declare defaultValue description detail disjoint entailment equals expression
  filterShape flags focusNode group hasValue ignoredProperties in intersection inversePath js jsFunctionName jsLibrary
  jsLibraryURL labelTemplate languageIn lessThan lessThanOrEquals maxCount maxExclusive maxInclusive maxLength message
  minCount minExclusive minInclusive minLength name namespace node nodeKind nodeValidator nodes not object oneOrMorePath
  optional or order parameter path pattern predicate prefix prefixes property propertyValidator qualifiedMaxCount
  qualifiedMinCount qualifiedValueShape qualifiedValueShapesDisjoint result resultAnnotation resultMessage resultPath
  resultSeverity returnType rule select severity shapesGraph shapesGraphWellFormed sourceConstraint
  sourceConstraintComponent sourceShape sparql subject suggestedShapesGraph target targetClass targetNode
  targetObjectsOf targetSubjectsOf this union uniqueLang update validator value values xone zeroOrMorePath zeroOrOnePath
  AbstractResult BlankNode BlankNodeOrIRI BlankNodeOrLiteral ConstraintComponent Function IRI IRIOrLiteral Info
  JSConstraint JSExecutable JSFunction JSLibrary JSRule JSTarget JSTargetType JSValidator Literal NodeKind NodeShape
  Parameter Parameterizable PrefixDeclaration PropertyGroup PropertyShape ResultAnnotation Rule SPARQLAskExecutable
  SPARQLAskValidator SPARQLConstraint SPARQLConstructExecutable SPARQLExecutable SPARQLFunction SPARQLRule
  SPARQLSelectExecutable SPARQLSelectValidator SPARQLTarget SPARQLTargetType SPARQLUpdateExecutable Severity Shape
  Target TargetType TripleRule ValidationReport ValidationResult Validator Violation Warning`;

/** The local names that SHACL 1.0 and its extensions define. */
export const DEFINED: ReadonlySet<string> = new Set([
  ...OTHERS.split(/\s+/),
  ...COMPONENTS.split(/\s+/).map((name) => `${name}ConstraintComponent`),
]);
