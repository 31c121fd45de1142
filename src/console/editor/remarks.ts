import type { Position } from "../../logic/problem.ts";
import type { Failure } from "../gateway/failure.ts";

/** An error or a warning, to be shown at its line. */
export interface Remark extends Position {
  readonly kind: "error" | "warning";
  readonly message: string;
}

/** Of the messages that read `name:line:column: message`, those about the text `name`. */
export function remarksOn(name: string, failure: Failure | undefined, warnings: readonly string[] = []): Remark[] {
  function remark(kind: Remark["kind"], located = ""): Remark[] {
    const [, text, line, column, message = ""] = /^([\w ]+):(\d+):(\d+): (.*)/s.exec(located) ?? [];
    return text === name ? [{ kind, line: Number(line), column: Number(column), message }] : [];
  }
  return [...remark("error", failure?.message), ...warnings.flatMap((warning) => remark("warning", warning))];
}
