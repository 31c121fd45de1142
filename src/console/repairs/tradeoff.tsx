import type { VNode } from "preact";
import { numeral } from "../../formats/words.ts";
import type { RepairMap } from "../../repairs/map/document.ts";
import { Disclosure } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";

const SHOWN = 5;

/** Of the facts that the map's repairs disagree on, those that the picked ones agree on. */
export function Tradeoff({ map: { repairs }, picked }: { map: RepairMap; picked: readonly number[] }): VNode {
  const everywhere = keepersOf(repairs);
  const here = keepersOf(picked.map((repair) => repairs[repair] ?? []));
  const disputed = [...everywhere].flatMap(([fact, keepers]) => (keepers < repairs.length ? fact : []));
  return (
    <Card title={picked.length === 1 ? "What it chooses" : "What they all choose"}>
      <div class="body stack">
        <Facts title="Kept" facts={disputed.filter((fact) => here.get(fact) === picked.length)} />
        <Facts title="Dropped" facts={disputed.filter((fact) => !here.has(fact))} />
      </div>
    </Card>
  );
}

function keepersOf(repairs: readonly (readonly string[])[]): Map<string, number> {
  const keepers = new Map<string, number>();
  for (const facts of repairs) for (const fact of facts) keepers.set(fact, (keepers.get(fact) ?? 0) + 1);
  return keepers;
}

function Facts({ title, facts }: { title: string; facts: readonly string[] }): VNode {
  const lines = facts.map((fact) => <code key={fact}>{fact}</code>);
  return (
    <section class="lines" aria-label={title}>
      <small>{title}</small>
      {facts.length === 0 ? "None of the disputed facts." : lines.slice(0, SHOWN)}
      {facts.length > SHOWN && (
        <Disclosure summary={`${numeral(facts.length - SHOWN)} more`}>
          <div class="lines">{lines.slice(SHOWN)}</div>
        </Disclosure>
      )}
    </section>
  );
}
