import { cors } from "hono/cors";
import { createMiddleware } from "hono/factory";
import type { AppEnv } from "./env.ts";

const EXPOSED = "Server-Timing,ETag,Winnow-Warning,Winnow-Violations,Link,Retry-After,X-Request-Id";

const preflight = cors({ allowMethods: ["GET", "HEAD", "POST", "PUT", "DELETE"], maxAge: 86_400 });

/** Any origin may call: callers prove who they are with a token or a key, never with a cookie. */
export const anyOrigin = createMiddleware<AppEnv>(async (c, next) => {
  if (c.req.method === "OPTIONS") return preflight(c, next);
  // Hono's own sets these beforehand, which builds every response twice.
  await next();
  c.res.headers.set("Access-Control-Allow-Origin", "*");
  c.res.headers.set("Access-Control-Expose-Headers", EXPOSED);
});
