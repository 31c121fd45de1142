export interface Counts {
  readonly rows: number;
  /** Rows that got a fix. */
  readonly predicted: number;
  /** Rows whose fix is exactly the edit that was made. */
  readonly right: number;
}

export interface Scores {
  readonly precision: number;
  /** Right fixes over all rows. */
  readonly recall: number;
  readonly f1: number;
  /** As in the paper (7.3): the share of rows that get a fix, right or not. */
  readonly paperRecall: number;
  readonly paperF1: number;
}

const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
const harmonic = (a: number, b: number): number => ratio(2 * a * b, a + b);
const mean = (values: readonly number[]): number => ratio(sum(values), values.length);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function withF1(precision: number, recall: number, paperRecall: number): Scores {
  return { precision, recall, f1: harmonic(precision, recall), paperRecall, paperF1: harmonic(precision, paperRecall) };
}

export const scoresOf = ({ rows, predicted, right }: Counts): Scores =>
  withF1(ratio(right, predicted), ratio(right, rows), ratio(predicted, rows));

export const totalOf = (counts: readonly Counts[]): Counts => ({
  rows: sum(counts.map(({ rows }) => rows)),
  predicted: sum(counts.map(({ predicted }) => predicted)),
  right: sum(counts.map(({ right }) => right)),
});

/** Each constraint counts alike. One without a fix has no precision. As in Table 5, F1 is that of the means. */
export function macroAverage(counts: readonly Counts[]): Scores {
  const scores = counts.map(scoresOf);
  return withF1(
    mean(scores.filter(({ paperRecall }) => paperRecall > 0).map(({ precision }) => precision)),
    mean(scores.map(({ recall }) => recall)),
    mean(scores.map(({ paperRecall }) => paperRecall)),
  );
}
