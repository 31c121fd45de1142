/** An environment variable's number. */
export function numberIn(name: string, usual: number): number {
  const value = Number(process.env[name] || usual);
  if (!(value >= 0)) throw new Error(`${name} is "${process.env[name]}"; it must be a number, and not negative.`);
  return value;
}
