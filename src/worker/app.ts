import { Hono } from "hono";
import { cors } from "hono/cors";
import type { AppEnv } from "./env.ts";
import { problemResponse, unrouted } from "./problems.ts";
import { profileRoutes } from "./profiles.ts";
import { queryRoutes } from "./query.ts";
import { relayed } from "./relayed.ts";
import { tokenRoutes } from "./tokens.ts";
import { violationRoutes } from "./violations.ts";

export const app = new Hono<AppEnv>();

app.use(relayed);
// Any origin may call: callers prove who they are with a token or a key, never with a cookie.
app.use(
  cors({
    allowMethods: ["GET", "HEAD", "POST", "PUT", "DELETE"],
    exposeHeaders: ["Server-Timing", "ETag", "Winnow-Warning", "Winnow-Violations", "Link"],
    maxAge: 86_400,
  }),
);

app.get("/health", (c) => c.json({ status: "ok" }));
app.route("/", queryRoutes);
app.route("/", violationRoutes);
app.route("/", profileRoutes);
app.route("/", tokenRoutes);

app.notFound((c) => unrouted(app, c));
app.onError(problemResponse);
