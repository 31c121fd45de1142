import { expect, test } from "vitest";
import { readParquet } from "../support/parquet.ts";
import { type Client, EX, endpoint, standIn, times, useGateway } from "../support/scene.ts";

const { profile } = useGateway();
const PARQUET = "application/vnd.apache.parquet";

const ask = ({ url }: Client, query: string, accept = PARQUET): Promise<Response> =>
  fetch(`${url}?${new URLSearchParams({ query: `PREFIX : <${EX}> ${query}` })}`, { headers: { Accept: accept } });
const bytesOf = async (response: Response): Promise<Uint8Array> => new Uint8Array(await response.arrayBuffer());

test("every form of query is answered in Parquet, for those who ask", async () => {
  const source = await endpoint(':ann :age 31 ; :born "1990-05-01"^^xsd:date . :bob :age 7 . :eve :age 1, 2 .');
  const client = await profile([source], "A = B :- :age(X, A), :age(X, B).");
  const response = await ask(client, "SELECT ?x ?age ?born { ?x :age ?age OPTIONAL { ?x :born ?born } } ORDER BY ?x");
  expect(response.headers.get("Content-Type")).toBe(PARQUET);
  expect(await readParquet(await bytesOf(response))).toEqual({
    names: ["x", "age", "born"],
    types: ["VARCHAR", "BIGINT", "DATE"],
    rows: [
      [`${EX}ann`, 31n, new Date("1990-05-01")],
      [`${EX}bob`, 7n, null],
    ],
  });
  const rowsOf = async (query: string) => (await readParquet(await bytesOf(await ask(client, query)))).rows;
  expect(await rowsOf("ASK { :eve :age ?age }")).toEqual([[false]]);
  expect(await rowsOf("DESCRIBE :bob")).toEqual([[`${EX}bob`, `${EX}age`, 7n]]);
  expect((await client.send("ASK {}", { format: "parquet" })).headers.get("Content-Type")).toBe(PARQUET);
  expect((await ask(client, "DESCRIBE :bob", "*/*")).headers.get("Content-Type")).toBe("text/turtle; charset=utf-8");
});

test("a long answer streams, and has no footer if its source fails", async () => {
  const source = await standIn("");
  const client = await profile([source]);
  const rows = times(9003, (row) => JSON.stringify({ x: { type: "literal", value: `${row} `.repeat(300) } }));
  const answer = `{"head":{"vars":["x"]},"results":{"bindings":[${rows}]}}`;
  const query = "SELECT ?x { ?s ?p ?x }";
  source.behave(({ response }) => response.end(answer));
  const whole = await readParquet(await bytesOf(await ask(client, query)), "SELECT count(DISTINCT x) FROM FILE");
  expect(whole.rows).toEqual([[9003n]]);

  source.behave(({ response }) => response.end(answer.slice(0, -100)));
  const response = await ask(client, query);
  expect(response.status).toBe(200);
  const parts: Uint8Array[] = [];
  const sink = new WritableStream<Uint8Array>({ write: (part) => void parts.push(part) });
  await expect(response.body?.pipeTo(sink)).rejects.toThrow("terminated");
  await expect(readParquet(Buffer.concat(parts))).rejects.toThrow(/No magic bytes|too small/);
});
