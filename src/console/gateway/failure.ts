/** Why there is no answer: a problem document of the gateway, or the like from the console. */
export class Failure extends Error {
  constructor(
    readonly title: string,
    detail: string,
    readonly problem: { readonly status?: number; readonly source?: string } = {},
  ) {
    super(detail);
  }
}

export async function failureOf(response: Response): Promise<Failure> {
  const { status } = response;
  const problem = await response.json().catch(() => undefined);
  return typeof problem?.detail === "string"
    ? new Failure(problem.title, problem.detail, { status, source: problem.source })
    : new Failure("The request failed", `The server answered with status ${status}, and gave no cause.`, { status });
}

export const asFailure = (error: unknown): Failure =>
  error instanceof Failure ? error : new Failure("The console failed", `${error} Reloading the page may help.`);

export const incomplete = (cause = "The connection broke before its end."): Failure =>
  new Failure("The answer is incomplete", `${cause} None of it is shown.`);
