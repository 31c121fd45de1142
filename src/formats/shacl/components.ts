import type { Term } from "../../logic/term.ts";
import { all, type Condition, every } from "./conditions.ts";
import { COUNT_COMPONENTS } from "./count-components.ts";
import { FACT_COMPONENTS } from "./fact-components.ts";
import type { Shape } from "./shape.ts";
import type { Check, Site } from "./site.ts";
import { VALUE_COMPONENTS } from "./value-components.ts";
import { EXTENSIONS, sh } from "./vocabulary.ts";

const COMPONENTS = Object.entries({ ...COUNT_COMPONENTS, ...VALUE_COMPONENTS, ...FACT_COMPONENTS });

/** A shape may have several values of these parameters, each of which is a constraint. */
const REPEATABLE = new Set("class hasValue equals disjoint lessThan lessThanOrEquals node not and or xone".split(" "));

/** One constraint in SHACL's sense. Nothing is read or refused until `checks` is called. */
interface Requirement {
  readonly parameter: string;
  readonly checks: (site: Site) => Check[];
}

/** What a shape asks for, apart from its property shapes. */
export function requirementsOf(shape: Shape): Requirement[] {
  const { shapes, node } = shape;
  const requirements = COMPONENTS.flatMap(([parameter, component]) =>
    shape
      .all(parameter)
      .slice(0, REPEATABLE.has(parameter) ? undefined : 1)
      .map((argument) => ({
        parameter,
        checks: (site: Site) => component(site, REPEATABLE.has(parameter) ? argument : (shape.one(parameter) as Term)),
      })),
  );
  const has = (predicate: Term): boolean => shapes.graph.objects(node, predicate).length > 0;
  const refuse = (predicate: Term, what: string): number =>
    requirements.push({
      parameter: shapes.show(predicate).replace(/^sh:/, ""),
      checks: () => shape.refuse(`${shapes.show(predicate)} belongs to ${what}, which is not supported.`),
    });
  for (const [parameter, extension] of Object.entries(EXTENSIONS)) {
    if (has(sh(parameter))) refuse(sh(parameter), extension);
  }
  for (const [parameter, { component, required }] of shapes.customParameters) {
    if (required.every(has)) refuse(parameter, `the custom constraint component ${shapes.show(component)}`);
  }
  shapes.spend(requirements.length + (shapes.customParameters.size >> 4));
  if (has(sh("qualifiedValueShape")) && !has(sh("qualifiedMinCount")) && !has(sh("qualifiedMaxCount"))) {
    shapes.warn(
      `${shape.place}: sh:qualifiedValueShape has no effect without sh:qualifiedMinCount or sh:qualifiedMaxCount.`,
    );
  }
  return requirements;
}

/** That the focus node conforms to the shape: it has no result, of whatever severity. */
export function conforms(site: Site): Condition {
  const checks = [
    ...requirementsOf(site.shape).flatMap((requirement) => requirement.checks(site)),
    ...site.shape.all("property").flatMap((node) => site.eachValue((value) => site.conforms("property", node, value))),
  ];
  return all(checks.map(({ match, requires }) => every(match, requires)));
}
