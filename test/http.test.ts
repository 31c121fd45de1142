import { afterAll, beforeAll, expect, test } from "vitest";
import { type Gateway, startGateway } from "./support/gateway.ts";

let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway();
});
afterAll(() => gateway.stop());

test("/health answers 200", async () => {
  const response = await fetch(`${gateway.url}/health`);
  expect([response.status, await response.json()]).toEqual([200, { status: "ok" }]);
});

test("an unknown path gets a problem document that other origins can read", async () => {
  const response = await fetch(`${gateway.url}/nowhere`);
  expect(response.headers.get("Content-Type")).toBe("application/problem+json");
  expect(response.headers.get("Access-Control-Allow-Origin")).toBe("*");
  expect(response.headers.get("Access-Control-Expose-Headers")).toContain("Server-Timing");
  expect(await response.json()).toMatchObject({ type: "urn:winnow:problem:not-found", status: 404 });
});

test("a wrong method gets 405 and the methods that work", async () => {
  const response = await fetch(`${gateway.url}/health`, { method: "DELETE" });
  expect([response.status, response.headers.get("Allow")]).toEqual([405, "GET"]);
});

test("a preflight needs no token", async () => {
  const response = await fetch(`${gateway.url}/profiles/private/sparql`, {
    method: "OPTIONS",
    headers: {
      Origin: "http://localhost:3000",
      "Access-Control-Request-Method": "POST",
      "Access-Control-Request-Headers": "authorization,content-type",
    },
  });
  expect(response.status).toBe(204);
  expect(response.headers.get("Access-Control-Allow-Methods")).toContain("POST");
  expect(response.headers.get("Access-Control-Allow-Headers")).toBe("authorization,content-type");
});
