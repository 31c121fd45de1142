import type { Position } from "../../logic/problem.ts";

/** An error or a warning, to be shown at its line. */
export interface Remark extends Position {
  readonly kind: "error" | "warning";
  readonly message: string;
}

/** Of the messages that read `name:line:column: message`, those about the text `name`. */
export function remarksOn(name: string, kind: Remark["kind"], messages: readonly (string | undefined)[]): Remark[] {
  return messages.flatMap((located) => {
    const [, text, line, column, message = ""] = /^(\w+):(\d+):(\d+): (.*)/s.exec(located ?? "") ?? [];
    return text === name ? [{ kind, line: Number(line), column: Number(column), message }] : [];
  });
}
