import type { ComponentChildren, VNode } from "preact";
import { numeral } from "../../formats/words.ts";

export const Heading = (props: { title: string; lead: ComponentChildren; children?: ComponentChildren }): VNode => (
  <div class="heading">
    <div class="grow">
      <h1>{props.title}</h1>
      <p>{props.lead}</p>
    </div>
    {props.children}
  </div>
);

interface CardProps {
  readonly title: string;
  readonly count?: number | undefined;
  readonly tone?: "valid" | "rejected";
  /** Stands at the right of the title. */
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

export const Card = ({ title, count, tone, tools, children }: CardProps): VNode => (
  <section class={`card ${tone ?? ""}`} aria-label={title}>
    <header>
      <h2>{title}</h2>
      {count !== undefined && <span class="count">{numeral(count)}</span>}
      <span class="tools">{tools}</span>
    </header>
    {children}
  </section>
);

export const Figures = ({ of }: { of: Readonly<Record<string, string | number>> }): VNode => (
  <dl class="figures">
    {Object.entries(of).map(([name, value]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>{typeof value === "number" ? numeral(value) : value}</dd>
      </div>
    ))}
  </dl>
);
