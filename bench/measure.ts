export const RUNS = 7;

export function post(url: string, query: string, parameters: Record<string, string> = {}): Promise<Response> {
  const headers = { Accept: "application/sparql-results+json" };
  return fetch(url, { method: "POST", headers, body: new URLSearchParams({ query, ...parameters }) });
}

/** The answer as a client has it: received and parsed. */
export async function ask(...request: Parameters<typeof post>) {
  const response = await post(...request);
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
  return response.json();
}

/** A task that fails unless the answer has `expected` rows: the time of a wrong answer is worth nothing. */
export const counted =
  (expected: number, ...request: Parameters<typeof post>) =>
  async () => {
    const { length } = (await ask(...request)).results.bindings;
    if (length !== expected) throw new Error(`${length} rows, not ${expected}, for ${request[1]}`);
  };

/** Median milliseconds of each task, after two rounds to warm up. The tasks take turns, so that drift hits all alike. */
export async function medians(tasks: readonly (() => Promise<unknown>)[], runs = RUNS): Promise<number[]> {
  const times = tasks.map((): number[] => []);
  for (let round = -2; round < runs; round++) {
    for (const [index, task] of tasks.entries()) {
      const start = performance.now();
      await task();
      if (round >= 0) times[index].push(performance.now() - start);
    }
  }
  return times.map((list) => list.sort((a, b) => a - b)[Math.floor(runs / 2)]);
}

export const geometricMean = (values: readonly number[]) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Prints a Markdown table's head, and gives the function that prints its rows. */
export function table(...columns: string[]) {
  const cell = (value: string | number) =>
    typeof value === "number" ? value.toFixed(value < 20 && value % 1 ? 2 : 0) : value;
  const row = (...cells: (string | number)[]) => console.log(`| ${cells.map(cell).join(" | ")} |`);
  row(...columns);
  row(...columns.map(() => "---"));
  return row;
}

/** A missed target fails the run, but only after everything has been measured. */
export function target(claim: string, met: boolean): void {
  console.log(`\n${met ? "Met" : "MISSED"}: ${claim}`);
  if (!met) process.exitCode = 1;
}
