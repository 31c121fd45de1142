import { expect, test } from "vitest";
import { caller } from "../support/http.ts";
import { EX, endpoint, facts, useGateway } from "../support/scene.ts";

const { gateway, profile } = useGateway();

const outlineOf = ({ url }: { url: string }) => caller(url.replace(/\/sparql$/, ""))("GET", "/outline");

test("an outline names first what constraints can drop, and no source", async () => {
  const views = `@prefix : <${EX}> :knows(X, Y) :- :friend(X, Y).`;
  const client = await profile(
    [await endpoint("")],
    ":Professor(X), :worksFor(X, D) :- :teaches(X, Y). ! :- :Dean(X).",
    { views },
  );
  expect(JSON.parse((await outlineOf(client)).text)).toEqual({
    public: true,
    sources: 1,
    constraints: 2,
    explained: false,
    prefixes: { "": EX },
    classes: [`${EX}Dean`, `${EX}Professor`],
    properties: ["teaches", "worksFor", "knows", "friend"].map((name) => EX + name),
  });
});

test("an outline ends after 500 names, and a private profile's needs a token", async () => {
  const source = await endpoint("");
  const { text } = await outlineOf(
    await profile(
      [source],
      facts(501, (i) => `! :- :p${i}(X, X).`),
    ),
  );
  expect(JSON.parse(text).properties).toHaveLength(500);
  await gateway().putProfile("private", { sources: [{ url: source.url }] });
  expect((await outlineOf({ url: `${gateway().url}/profiles/private` })).status).toBe(401);
});
