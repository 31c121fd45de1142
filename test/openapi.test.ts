import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { serving } from "./support/command.ts";
import { caller } from "./support/http.ts";

const QUERY = "SELECT * { ?teacher ub:teacherOf ?course }";

test("the description is valid, and every route that reads answers as it says", async () => {
  const { url } = await serving(["demo"], { env: { WINNOW_ADMIN_TOKEN: "token" } });
  const admin = caller(url, "token");
  const description = JSON.parse((await admin("GET", "/openapi.json")).text);
  expect(await new Validator().validate(structuredClone(description))).toEqual({ valid: true });

  expect(description.servers).toEqual([{ url }]);
  expect(description.paths["/sparql"].post.requestBody.content).toHaveProperty(["application/sparql-query"]);
  // A route that takes no parameters does not look at them.
  expect((await admin("GET", "/health?update=1&x=%ff")).status).toBe(200);

  const ajv = new Ajv2020({ strict: false });
  const faultsOf = (schema: object, document: unknown) =>
    ajv.validate({ ...schema, components: description.components }, document) ? "" : ajv.errorsText();
  const problem = description.components.responses.Problem.content["application/problem+json"].schema;
  const [{ id: pattern }] = (await admin("GET", "/explanations")).json.patterns as { id: string }[];
  const samples: Record<string, string> = { query: QUERY, pattern };
  const ids: string[] = [];
  const checked: string[] = [];
  for (const [template, methods] of Object.entries<Record<string, never>>(description.paths)) {
    for (const [method, { operationId, security, parameters, responses }] of Object.entries(methods)) {
      ids.push(operationId);
      const path = template.replace("{name}", "default").replace(/\{\w+\}/, "0");
      if (JSON.stringify(security) === '[{"token":[]}]') {
        const { status, json } = await caller(url)(method.toUpperCase(), path);
        expect([operationId, status, faultsOf(problem, json)]).toEqual([operationId, 401, ""]);
      }
      const schema = responses[200]?.content?.["application/json"]?.schema;
      if (method !== "get" || !schema) continue;
      const given = (parameters as { name: string }[]).flatMap(({ name }) =>
        samples[name] ? [[name, samples[name]]] : [],
      );
      const { status, json } = await admin("GET", `${path}?${new URLSearchParams(given)}`);
      expect([operationId, status, faultsOf(schema, json)]).toEqual([operationId, 200, ""]);
      checked.push(operationId);
    }
  }
  expect(new Set(ids).size).toBe(ids.length);
  expect(checked).toEqual(
    expect.arrayContaining(["plan", "rejected", "violations", "fixes", "explanations", "repairs"]),
  );
});
