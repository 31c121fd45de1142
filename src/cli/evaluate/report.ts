import type { Edit, PastCorrection } from "../../corrections/correction.ts";
import { CONTENDERS, type Results, Scoreboard } from "../../corrections/scoreboard.ts";
import type { Scores } from "../../corrections/scores.ts";
import { lookUp } from "../../logic/lists.ts";
import { printable, table } from "../output.ts";

const LEGEND = `P is precision. R is right fixes over all rows. R* is rows with a fix over all rows, the paper's recall, and F1* is
made from it. Macro scores are means over constraints.`;

/** Scores in all, and by part. */
export class Report {
  private readonly all = new Scoreboard();
  private readonly parts = new Map<string, Scoreboard>();

  get isEmpty(): boolean {
    return this.parts.size === 0;
  }

  record(part: string, correction: PastCorrection, predicted: Edit | undefined): void {
    this.all.record(correction, predicted);
    lookUp(this.parts, part, () => new Scoreboard()).record(correction, predicted);
  }

  document(): Results & { parts: Record<string, Results> } {
    const names = [...this.parts.keys()].sort();
    const parts = names.map((name) => [name, this.parts.get(name)?.results()]);
    return { ...this.all.results(), parts: Object.fromEntries(parts) };
  }

  text(): string {
    const { parts, ...all } = this.document();
    const cells = ({ precision, recall, f1, paperRecall, paperF1 }: Scores): string[] =>
      [precision, recall, f1, paperRecall, paperF1].map((score) => score.toFixed(2));
    const rowsOf = ([name, results]: [string, Results]): string[][] =>
      CONTENDERS.map((contender, index) => {
        const { rows, predicted, micro, macro } = results[contender];
        const scores = [...cells(micro), "", ...cells(macro)];
        if (predicted === 0) scores[0] = scores[6] = "-";
        return [...(index === 0 ? [printable(name), String(rows)] : ["", ""]), contender, ...scores];
      });
    const listed = this.parts.size > 1 ? Object.entries(parts) : [];
    const measures = ["P", "R", "F1", "R*", "F1*"];
    const head = [
      ["", "", "", "micro", "", "", "", "", "", "macro"],
      ["", "rows", "", ...measures, "", ...measures],
    ];
    return `${table([...head, ...listed.flatMap(rowsOf), ...rowsOf(["all", all])])}\n\n${LEGEND}`;
  }
}
