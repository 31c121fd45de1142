import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { EX, endpoint, useGateway } from "../support/scene.ts";

const { profile } = useGateway();

const PROGRAM = `
import sys
from SPARQLWrapper import SPARQLWrapper, JSON, POST
client = SPARQLWrapper(sys.argv[1])
client.setQuery("SELECT ?t { ?t <${EX}teaches> ?c }")
print([node.firstChild.data for node in client.queryAndConvert().getElementsByTagName("uri")])
client.setReturnFormat(JSON)
print([row["t"]["value"] for row in client.queryAndConvert()["results"]["bindings"]])
client.setMethod(POST)
client.setQuery("ASK { <${EX}eve> ?p ?o }")
print(client.queryAndConvert()["boolean"])
client = SPARQLWrapper(sys.argv[1])
client.setQuery("CONSTRUCT WHERE { ?t <${EX}teaches> ?c }")
print([str(subject) for subject in client.queryAndConvert().subjects()])
`;

test("Python's SPARQLWrapper gets valid answers, with its defaults and as JSON", async () => {
  const client = await profile(
    [await endpoint(":bob :teaches :db ; a :Professor . :eve :teaches :db .")],
    ":Professor(X) :- :teaches(X, Y).",
  );
  // Debian's package belongs to Debian's Python, which need not be the first on the PATH.
  const { stdout } = await promisify(execFile)("/usr/bin/python3", ["-c", PROGRAM, client.url], {
    env: { no_proxy: "*" },
  });
  const bob = `['${EX}bob']`;
  expect(stdout.trim().split("\n")).toEqual([bob, bob, "False", bob]);
});
