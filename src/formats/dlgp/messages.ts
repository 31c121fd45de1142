import { located, type Position, type ProblemKind, problemAt } from "../../logic/problem.ts";
import { firstWarnings, MAX_WARNINGS } from "../warnings.ts";

/** Quotes a piece of the user's text, shortened so that a message stays a message. */
export const quote = (text: string): string => {
  const short = text.length > 80 ? `${text.slice(0, 80)}…` : text;
  return /^["'<]./.test(text) ? short : `"${short}"`;
};

/** The errors and warnings about one text. */
export class Messages {
  private readonly kept: { position: Position; message: string }[] = [];
  private omitted = 0;

  constructor(readonly name: string) {}

  fail(position: Position, message: string, kind: ProblemKind = "syntax"): never {
    throw problemAt(kind, this.name, position, message);
  }

  warn(position: Position, message: string): void {
    if (this.kept.length < MAX_WARNINGS) this.kept.push({ position, message });
    else this.omitted++;
  }

  get warnings(): string[] {
    const warnings = this.kept
      .toSorted((a, b) => a.position.line - b.position.line || a.position.column - b.position.column)
      .map(({ position, message }) => located(this.name, position, message));
    return firstWarnings(warnings, this.name, warnings.length + this.omitted);
  }
}
