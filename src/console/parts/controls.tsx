import type { ComponentChildren, VNode } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import { numeral } from "../../formats/words.ts";
import { Icon, type IconName } from "./icon.tsx";

interface FieldProps {
  readonly label: string;
  readonly hint: string;
  readonly value: string;
  readonly name?: string;
  readonly pattern?: string;
  readonly secret?: boolean;
  readonly required?: boolean;
  readonly invalid?: boolean;
  onText(text: string): void;
  onChange?(): void;
}

export function Field({ label, hint, secret, invalid, onText, ...input }: FieldProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        {...input}
        {...(secret ? { type: "password" as const } : { type: "text" as const })}
        id={id}
        aria-describedby={`${id}-hint`}
        aria-invalid={invalid}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => onText(event.currentTarget.value)}
      />
      <small id={`${id}-hint`}>{hint}</small>
    </div>
  );
}

interface ChoiceProps<Value extends string> {
  readonly label: string;
  /** The words for each value. */
  readonly options: Readonly<Record<Value, string>>;
  readonly value: string;
  onChoose(value: NoInfer<Value>): void;
}

export function Choice<Value extends string>({ label, options, value, onChoose }: ChoiceProps<Value>): VNode {
  const id = useId();
  return (
    <span class="choice">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChoose(event.currentTarget.value as Value)}>
        {Object.entries<string>(options).map(([each, words]) => (
          <option key={each} value={each}>
            {words}
          </option>
        ))}
      </select>
      <Icon name="down" />
    </span>
  );
}

/** One stop for the Tab key; the arrows move within it. */
export function Tabs<Value extends string>({ label, options, value, onChoose }: ChoiceProps<Value>): VNode {
  const values = Object.keys(options) as Value[];
  function move(event: KeyboardEvent): void {
    const at = values.indexOf(value as Value);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + values.length) % values.length;
    onChoose(values[index] as Value);
    (event.currentTarget as HTMLElement).querySelectorAll("button")[index]?.focus();
  }
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={move}>
      {values.map((each) => (
        <button
          type="button"
          role="tab"
          key={each}
          aria-selected={each === value}
          tabIndex={each === value ? 0 : -1}
          onClick={() => onChoose(each)}
        >
          {options[each]}
        </button>
      ))}
    </div>
  );
}

export function Pager(props: {
  offset: number;
  size: number;
  total: number;
  onTurn(offset: number): void;
}): VNode | null {
  const { offset, size, total, onTurn } = props;
  if (offset === 0 && total <= size) return null;
  // A disabled button would lose the focus on the last page.
  const turn = (label: string, icon: IconName, to: number, possible: boolean): VNode => (
    <button
      type="button"
      class="small square"
      aria-label={label}
      aria-disabled={!possible}
      onClick={() => possible && onTurn(to)}
    >
      <Icon name={icon} />
    </button>
  );
  return (
    <span class="pager">
      <small aria-live="polite">
        {offset < total ? `${numeral(offset + 1)}–${numeral(Math.min(offset + size, total))}` : "None"} of{" "}
        {numeral(total)}
      </small>
      {turn("Previous page", "left", Math.max(0, offset - size), offset > 0)}
      {turn("Next page", "right", offset + size, offset + size < total)}
    </span>
  );
}

export function EntitySearch(props: { value: string | undefined; onSearch(text: string): void }): VNode {
  const [text, setText] = useState(props.value ?? "");
  useEffect(() => setText(props.value ?? ""), [props.value]);
  return (
    <form
      class="search"
      onSubmit={(event) => {
        event.preventDefault();
        props.onSearch(text.trim());
      }}
    >
      <Icon name="search" />
      <input
        type="search"
        aria-label="Entity"
        placeholder="Entity: an IRI or a prefixed name"
        autocapitalize="off"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget: { value } }) => {
          setText(value);
          if (!value && props.value) props.onSearch("");
        }}
      />
    </form>
  );
}

export const Disclosure = ({ summary, children }: { summary: string; children: ComponentChildren }): VNode => (
  <details>
    <summary>
      <Icon name="right" />
      {summary}
    </summary>
    {children}
  </details>
);

export const Examples = ({ of }: { of: readonly { title: string; chosen: boolean; choose(): void }[] }): VNode => (
  <section class="chips" aria-label="Examples">
    <small>Examples</small>
    {of.map(({ title, chosen, choose }, index) => (
      <button type="button" key={index} aria-pressed={chosen} onClick={choose}>
        {title}
      </button>
    ))}
  </section>
);
