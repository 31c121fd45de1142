import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { startWorker } from "../../src/local/gateway/runtime.ts";
import { folderWith } from "./command.ts";
import { caller } from "./http.ts";

const metered = (app: string) => `export default {
  async fetch(request, env, context) {
    const used = { get: 0, put: 0, delete: 0, list: 0 };
    const failing = Number(request.headers.get("Failing-Put"));
    const STORE = {};
    for (const name in used) {
      STORE[name] = async (...args) => {
        if (++used[name] === failing && name === "put") throw new Error("KV is down.");
        return env.STORE[name](...args);
      };
    }
    const inner = await ${app}.fetch(request, { ...env, STORE }, context);
    const response = new Response(inner.body, inner);
    response.headers.set("KV-Used", JSON.stringify(used));
    response.headers.set("KV-Keys", (await env.STORE.list()).keys.length);
    return response;
  },
};`;

/**
 * The built Worker, with a meter on its KV. A response says in headers what it used and how many keys are stored, and
 * the header Failing-Put makes the nth write of its request fail.
 */
export async function meteredGateway() {
  const folder = folderWith();
  cpSync("dist/bundle", folder, { recursive: true });
  const script = join(folder, "index.js");
  writeFileSync(
    script,
    readFileSync(script, "utf8").replace(/export\s*\{\s*([\w$]+) as default\s*\};?/, (_, app) => metered(app)),
  );
  const vars = { ALLOWED_SOURCES: "http://127.0.0.1:*", WINNOW_ADMIN_TOKEN: "admin", WINNOW_LOG: "errors" };
  const { url, stop } = await startWorker({ port: 0, vars, script });
  onTestFinished(stop);
  return async (...request: Parameters<ReturnType<typeof caller>>) => {
    const reply = await caller(url, "admin")(...request);
    const used: Record<"get" | "put" | "delete" | "list", number> = JSON.parse(reply.headers.get("KV-Used") as string);
    return { ...reply, used, keys: Number(reply.headers.get("KV-Keys")) };
  };
}
