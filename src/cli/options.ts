import { InvalidArgumentError, Option } from "commander";
import { MAX_TIMEOUT_SECONDS } from "../sources/settings.ts";

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

/** For an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const timeoutOption = (): Option =>
  new Option("--timeout <seconds>", "how long to wait for an endpoint's next bytes").default(120).argParser((text) => {
    if (Number(text) > 0 && Number(text) <= MAX_TIMEOUT_SECONDS) return Number(text);
    throw new InvalidArgumentError(`Give a number of seconds up to ${MAX_TIMEOUT_SECONDS}.`);
  });
