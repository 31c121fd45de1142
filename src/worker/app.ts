import { Hono } from "hono";
import { cors } from "hono/cors";
import { backup } from "./backup.ts";
import { consoleFile } from "./console.ts";
import type { AppEnv } from "./env.ts";
import { explanations } from "./explanations.ts";
import { fixes } from "./fixes.ts";
import { health } from "./health.ts";
import { logged } from "./log.ts";
import { openApi } from "./openapi.ts";
import { mount, type Operation } from "./operation.ts";
import { outline } from "./outline.ts";
import { showPlan } from "./plan.ts";
import { problemResponse, unrouted } from "./problems.ts";
import { profiles } from "./profiles.ts";
import { query } from "./query.ts";
import { readKeys } from "./read-keys.ts";
import { rejected } from "./rejected.ts";
import { relayed } from "./relayed.ts";
import { repairs } from "./repairs.ts";
import { reviews } from "./reviews.ts";
import { rules } from "./rules.ts";
import { tokens } from "./tokens.ts";
import { violations } from "./violations.ts";

const OPERATIONS: readonly Operation[] = [
  // What reads a profile.
  query,
  rejected,
  showPlan,
  violations,
  ...explanations,
  outline,
  fixes,
  ...reviews,
  ...rules,
  repairs,
  // Management.
  ...profiles,
  ...readKeys,
  ...tokens,
  ...backup,
  health,
  openApi(() => OPERATIONS),
];

export const app = new Hono<AppEnv>();

app.use(logged, relayed);
// Any origin may call: callers prove who they are with a token or a key, never with a cookie.
app.use(
  cors({
    allowMethods: ["GET", "HEAD", "POST", "PUT", "DELETE"],
    exposeHeaders: [
      "Server-Timing",
      "ETag",
      "Winnow-Warning",
      "Winnow-Violations",
      "Link",
      "Retry-After",
      "X-Request-Id",
    ],
    maxAge: 86_400,
  }),
);

for (const stated of OPERATIONS) mount(app, stated);

app.notFound(async (c) => (await consoleFile(c)) ?? unrouted(app, c));
app.onError(problemResponse);
