import { fork } from "node:child_process";
import { once } from "node:events";
import { type Gateway, type GatewayOptions, startGateway } from "../test/support/gateway.ts";

export const LATENCY_MS = 20;

export interface Source {
  url: string;
  /** How many requests have come since the last call. */
  requests(): Promise<number>;
  stop(): Promise<unknown>;
  /** At the same URL. */
  restart(): Promise<Source>;
}

const running: (() => unknown)[] = [];

export const stopLater = (stop: () => unknown) => running.push(stop);
export const stopAll = () => Promise.all(running.splice(0).map((stop) => stop()));

/** `parts` are N-Triples. */
export const source = (...parts: string[]): Promise<Source> => sourceWith({ parts, latency: LATENCY_MS });

export async function sourceWith(job: { parts: string[]; latency: number; port?: number }): Promise<Source> {
  const child = fork(new URL("source.ts", import.meta.url), { serialization: "advanced" });
  const died = new AbortController();
  child.on("exit", () => died.abort());
  stopLater(() => child.kill());
  const ask = async (message: object) => {
    child.send(message);
    return (await once(child, "message", { signal: died.signal }))[0];
  };
  const url = await ask(job);
  return {
    url,
    requests: () => ask({}),
    stop: () => Promise.all([once(child, "exit"), child.kill("SIGKILL")]),
    restart: () => sourceWith({ ...job, port: Number(new URL(url).port) }),
  };
}

export async function gateway(options?: GatewayOptions): Promise<Gateway> {
  const started = await startGateway(options);
  stopLater(started.stop);
  return started;
}

let profiles = 0;

/** Stores a profile, and gives its SPARQL URL. */
export async function profile(at: Gateway, sources: readonly { url: string }[], constraints = ""): Promise<string> {
  const name = `bench-${++profiles}`;
  await at.putProfile(name, {
    sources: sources.map(({ url }) => ({ url, timeout: 600 })),
    constraints,
    public: true,
    cacheSeconds: 3600,
  });
  return `${at.url}/profiles/${name}/sparql`;
}
