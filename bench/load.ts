import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { caller } from "../test/support/http.ts";
import { startTestWorker } from "../test/support/worker.ts";
import { inspectedGateway } from "./inspector.ts";
import { table, target } from "./measure.ts";
import { gateway, type Source, sourceWith, stopLater } from "./servers.ts";

const CLIENTS = 64;
const SECONDS = 60;
const COURSES = 500;
const TEACHERS = 8;
const MB = 1024 * 1024;

const agent = new Agent({ keepAlive: true, timeout: 2000 });
const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** Teacher t of each course holds badge b if bit b of t is set. Every IRI names the source that it is from. */
const dataOf = (source: string) =>
  range(COURSES * TEACHERS)
    .flatMap((index) => {
      const [course, teacher] = [Math.floor(index / TEACHERS), index % TEACHERS];
      const name = `<urn:${source}:${course}:${teacher}>`;
      const badges = range(3).filter((bit) => teacher & (1 << bit));
      return [
        `${name} <urn:teaches> <urn:course:${course}> .`,
        ...badges.map((bit) => `${name} <urn:badge${bit}> "" .`),
      ];
    })
    .join("\n");

interface User {
  url: string;
  token?: string;
  /** The names of its sources. */
  sources: string[];
  badge: number;
  query(course: number): string;
}

function send({ url, token, query }: User, course: number): Promise<{ status: number; body: string }> {
  const headers = {
    "Content-Type": "application/x-www-form-urlencoded",
    Accept: "application/sparql-results+json",
    ...(token && { Authorization: `Bearer ${token}` }),
  };
  return new Promise((resolve, reject) =>
    request(url, { method: "POST", agent, headers }, (response) =>
      text(response).then((body) => resolve({ status: response.statusCode ?? 0, body }), reject),
    )
      .on("error", reject)
      .end(`query=${encodeURIComponent(query(course))}`),
  );
}

/** Compares every answer with the one that follows from how the data is made. */
async function load(users: readonly User[], seconds: number) {
  const tally = { right: 0, wrong: 0, failed: new Map<string, number>() };
  const end = performance.now() + seconds * 1000;
  const client = async (number: number) => {
    const user = users[number % users.length];
    const teachers = range(TEACHERS).filter((teacher) => teacher & (1 << user.badge));
    for (let turn = number * 31; performance.now() < end; turn++) {
      const course = turn % COURSES;
      const { status, body } = await send(user, course);
      if (status !== 200) {
        const key = `${status} ${user.sources.join("+")}`;
        tally.failed.set(key, (tally.failed.get(key) ?? 0) + 1);
        continue;
      }
      const got = JSON.parse(body).results.bindings.map((row: { x: { value: string } }) => row.x.value);
      const expected = user.sources.flatMap((source) =>
        teachers.map((teacher) => `urn:${source}:${course}:${teacher}`),
      );
      tally[got.sort().join() === expected.join() ? "right" : "wrong"]++;
    }
  };
  await Promise.all(range(CLIENTS).map(client));
  return tally;
}

/** Each has a token and a private profile of its own, and all ask the very same queries. */
async function usersOf(at: { url: string; adminToken: string }, plans: Record<string, Source>[]): Promise<User[]> {
  const users: User[] = [];
  for (const [index, sources] of plans.entries()) {
    const token = (await caller(at.url, at.adminToken)("POST", "/tokens", { user: `user${index}` })).json
      .token as string;
    const badge = index % 3;
    await caller(at.url, token)("PUT", `/profiles/of${index}`, {
      sources: Object.values(sources).map(({ url }) => ({ url })),
      constraints: `<urn:badge${badge}>(X, B) :- <urn:teaches>(X, Y).`,
    });
    const query = (course: number) => `SELECT ?x { ?x <urn:teaches> <urn:course:${course}> }`;
    users.push({ url: `${at.url}/profiles/of${index}/sparql`, token, sources: Object.keys(sources), badge, query });
  }
  return users;
}

async function endure(a: Source, b: Source): Promise<void> {
  const { worker, memory } = await inspectedGateway();
  const users = await usersOf(worker, [{ a }, { a }, { b }, { b }, { a, b }, { a, b }]);
  const running = load(users, SECONDS);
  const row = table("second", "source b", "live heap (MB)");
  const heaps: number[] = [];
  for (let second = 10; second < SECONDS; second += 10) {
    await sleep(10_000);
    heaps.push((await memory()).heap / MB);
    row(second, second === 30 ? "stopped" : "running", heaps.at(-1) as number);
    if (second === 20) await b.stop();
    if (second === 30) await b.restart();
  }
  const { right, wrong, failed } = await running;
  const after = await load(users, 2);
  console.log(`\n${right} right answers, ${wrong} wrong. Errors by status and sources:`, Object.fromEntries(failed));
  target("no wrong answer, and none with another user's data", right > 0 && wrong + after.wrong === 0);
  const onlyOfB = failed.size > 0 && [...failed.keys()].every((key) => /^502 .*b$/.test(key));
  target(
    "only queries that need the stopped source fail, and only until it is back",
    onlyOfB && after.failed.size === 0,
  );
  target("the last heap is within 5 MB of that at 20 s", (heaps.at(-1) as number) < heaps[1] + 5);
}

async function compareWithProxy(a: Source): Promise<void> {
  const proxy = await startTestWorker("bench/proxy-worker.ts", { SOURCE: a.url });
  stopLater(proxy.stop);
  const users = await usersOf(await gateway({ rateLimit: 1e9 }), [{ a }, { a }, { a }]);
  const proxied = users.map((user) => ({
    ...user,
    url: proxy.url,
    token: undefined,
    query: (course: number) =>
      `SELECT ?x { ?x <urn:teaches> <urn:course:${course}> FILTER EXISTS { ?x <urn:badge${user.badge}> ?b } }`,
  }));
  const totals = [0, 0];
  for (let round = -1; round < 3; round++) {
    for (const [index, group] of [users, proxied].entries()) {
      const { right, wrong, failed } = await load(group, 5);
      if (wrong + failed.size > 0) throw new Error("An answer was wrong, or failed.");
      if (round >= 0) totals[index] += right / 15;
    }
  }
  console.log();
  table("gateway (requests/s)", "proxy (requests/s)", "ratio")(totals[0], totals[1], totals[0] / totals[1]);
  target("at least half the proxy's requests a second", totals[0] >= totals[1] / 2);
}

export async function measureLoad(): Promise<void> {
  const [a, b] = await Promise.all(["a", "b"].map((name) => sourceWith({ parts: [dataOf(name)], latency: 0 })));
  await compareWithProxy(a);
  console.log();
  await endure(a, b);
}
