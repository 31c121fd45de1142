import { join } from "../../logic/algebra.ts";
import type { Constraint } from "../../logic/constraint.ts";
import type { Graph } from "../../logic/graph.ts";
import { isLiteral, type Term, TRUE } from "../../logic/term.ts";
import { conforms, requirementsOf } from "./components.ts";
import { both, type Match } from "./conditions.ts";
import { showPath } from "./paths.ts";
import { isDeactivated, Shape } from "./shape.ts";
import { type ShaclOptions, ShapesGraph } from "./shapes-graph.ts";
import { type Check, NO_MATCH, Scope, Site } from "./site.ts";
import { refuseExtensions, warnOfTerms, warnOfUnused } from "./survey.ts";
import { FOCUS, Targets } from "./targets.ts";
import { sh } from "./vocabulary.ts";

const MAX_CONSTRAINTS = 20_000;

/** How a shape's focus nodes are found: from a target, through the property shapes above it. */
interface Route {
  readonly site: Site;
  readonly match: Match;
  /** The focus nodes on the way. SHACL repeats a result for each way to it. */
  readonly keys: readonly Term[];
}

/** Compiles SHACL Core. The violations of the constraints are the shapes' validation results, one for one. */
export function compileShacl(graph: Graph, options: ShaclOptions): { constraints: Constraint[]; warnings: string[] } {
  const shapes = new ShapesGraph(graph, options);
  const targets = new Targets(shapes);
  const constraints: Constraint[] = [];
  const uses = new Map<string, number>();

  function unique(name: string): string {
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    return count > 1 ? unique(`${name}-${count}`) : name;
  }

  function compile(shape: Shape, name: string, starts: readonly Match[], routes: readonly Route[]): void {
    const details = detailsOf(shape);
    for (const { parameter, checks } of requirementsOf(shape)) {
      const id = unique(`${name}/${parameter}`);
      for (const route of routes) {
        const scope = route.site.scope.fork();
        for (const check of shapes.attempt(id, () => checks(new Site(shape, route.site.focus, scope)))) {
          for (const start of starts) {
            shapes.spend(scope.size);
            constraints.push(
              ...constraintsOf(check, { ...route, match: both(start, route.match) }, { id, parameter, ...details }),
            );
            if (constraints.length > MAX_CONSTRAINTS) shapes.tooLarge(`${MAX_CONSTRAINTS} constraints`);
          }
        }
      }
    }
    for (const node of shape.all("property")) {
      shapes.attempt("that shape", () => {
        const child = shape.child("property", node);
        if (child?.path)
          compile(
            child,
            `${name}/${showPath(child.path, shapes)}`,
            starts,
            routes.flatMap((route) => onwards(route, child)),
          );
        return [];
      });
    }
  }

  refuseExtensions(shapes);
  warnOfTerms(shapes, options.prefixes);
  for (const node of targets.roots().filter((root) => !isDeactivated(shapes, root))) {
    shapes.attempt("that shape", () => {
      const shape = new Shape(shapes, node, { place: targets.nameOf(node) });
      const site = new Site(shape, FOCUS, new Scope(shape.all("targetNode").length > 0, conforms));
      compile(shape, shape.place, targets.of(shape), [{ site, match: NO_MATCH, keys: [FOCUS] }]);
      return [];
    });
  }
  warnOfUnused(shapes);
  return { constraints, warnings: shapes.warnings };
}

/** The value nodes of a shape are the focus nodes of its property shapes. */
function onwards({ site, match, keys }: Route, child: Shape): Route[] {
  const scope = site.scope.fork();
  return new Site(site.shape, site.focus, scope).values().map((step) => ({
    site: new Site(child, step.value, scope),
    match: both(match, step),
    keys: site.shape.path ? [...keys, step.value] : keys,
  }));
}

interface Details {
  readonly severity: Term;
  readonly messages: readonly Term[];
}

function detailsOf(shape: Shape): Details {
  const severity = shape.iri("severity", shape.one("severity") ?? sh("Violation"));
  const messages = shape
    .all("message")
    .map((text) => (isLiteral(text) ? text : shape.expected("message", "text", text)));
  return { severity, messages };
}

function constraintsOf(check: Check, route: Route, about: Details & { id: string; parameter: string }): Constraint[] {
  const { id, parameter, severity, messages } = about;
  const { shape, focus } = route.site;
  const { requires, extra = NO_MATCH, keys = [], value, path = shape.path } = check;
  if (requires.test === TRUE) return [];
  const { facts, context } = both(route.match, both(check.match, extra));
  const component = sh(`${parameter.charAt(0).toUpperCase()}${parameter.slice(1)}ConstraintComponent`);
  return (requires.parts ?? [requires]).map(({ heads }) => ({
    id,
    body: facts,
    ...(context.length > 0 && { where: join(context) }),
    heads,
    ...(severity !== sh("Violation") && { advisory: true }),
    ...(messages.length > 0 && { messages }),
    identity: [...route.keys, ...keys],
    shacl: { shape: shape.node, component, severity, focus, ...(value && { value }), ...(path && { path }) },
  }));
}
