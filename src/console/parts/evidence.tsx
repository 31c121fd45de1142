import type { VNode } from "preact";
import type * as z from "zod";
import type { evidenceSchema } from "../../formats/violations/json.ts";
import { Disclosure } from "./controls.tsx";
import { Fact } from "./terms.tsx";

/** The facts behind a violation, each with the sources that state it. */
export function Evidence({ facts, supports }: z.infer<typeof evidenceSchema>): VNode | null {
  if (facts.length === 0) return null;
  const derived = facts.some(({ sources }) => sources.length === 0);
  return (
    <Disclosure summary="Sources">
      <ul class="evidence">
        {facts.map(({ fact, sources }) => (
          <li key={fact.join(" ")}>
            <Fact fact={fact} />
            <small>{sources.join(", ") || "derived"}</small>
          </li>
        ))}
        {derived &&
          supports.map((support) => (
            <li key={support.join(" ")}>
              <small>Follows from</small>
              {support.map((fact) => (
                <Fact key={fact.join(" ")} fact={fact} />
              ))}
            </li>
          ))}
      </ul>
    </Disclosure>
  );
}
