import type { Context, Hono, MiddlewareHandler } from "hono";
import type * as z from "zod";
import { adminOnly, ownProfile, readableProfile, signedIn } from "./access.ts";
import type { AppEnv } from "./env.ts";
import { checkedParameters } from "./parameters.ts";
import { readForm, urlParameters } from "./protocol.ts";
import { rateLimited } from "./rate-limit.ts";

const GUARDS = {
  /** Not counted against the rate limit. */
  anyone: [],
  /** Whoever may query the profile `:name`. Sets `profile`, `pointer` and `version`. */
  reader: [rateLimited, readableProfile],
  /** Whoever has a token. Sets `user`. */
  user: [rateLimited, signedIn],
  /** The owner of the profile `:name`, or the admin. Sets `user` and `pointer`. */
  owner: [rateLimited, signedIn, ownProfile],
  admin: [rateLimited, signedIn, adminOnly],
} satisfies Record<string, MiddlewareHandler<AppEnv>[]>;

export interface Content {
  readonly description: string;
  /** Of `application/json`. */
  readonly schema?: z.ZodType;
  /** The others. */
  readonly mediaTypes?: readonly string[];
}

/** A route, stated once for the router, the checks on its parameters, and the OpenAPI description. */
export interface Operation<Parameters extends z.ZodObject = z.ZodObject> {
  readonly id: string;
  readonly summary: string;
  /** A POST beside a GET takes the same parameters as a form, unless its Content-Type is one of `body`. */
  readonly methods: readonly ("GET" | "POST" | "PUT" | "DELETE")[];
  readonly path: string;
  readonly access: keyof typeof GUARDS;
  readonly parameters?: Parameters;
  /** The handler reads it, within its own limit. */
  readonly body?: Content;
  /** By status. Problem documents go without saying. */
  readonly responses: Readonly<Record<number, Content>>;
  /** `given` holds the parameters as they came, those outside the schema too. */
  handle(c: Context<AppEnv>, parameters: z.output<Parameters>, given: URLSearchParams): Response | Promise<Response>;
}

/** Gives the handler's parameters their types. */
export const operation = <Parameters extends z.ZodObject>(stated: Operation<Parameters>): Operation => stated;

/** What reads a profile also stands at the root, for the default one. */
export const pathsOf = ({ path, access }: Operation): string[] =>
  access === "reader" ? [path, path.replace("/profiles/:name", "")] : [path];

export const takesForm = ({ methods }: Operation): boolean => methods.includes("GET") && methods.includes("POST");

export function mount(app: Hono<AppEnv>, stated: Operation): void {
  const handle = async (c: Context<AppEnv>): Promise<Response> => {
    if (!stated.parameters) return stated.handle(c, {}, new URLSearchParams());
    const isForm = c.req.method === "POST" && takesForm(stated) && !isBody(c, stated.body);
    const given = isForm ? await readForm(c.req.raw) : urlParameters(c.req.raw);
    return stated.handle(c, checkedParameters(stated.parameters, given), given);
  };
  for (const path of pathsOf(stated)) {
    const locate: MiddlewareHandler<AppEnv> = (c, next) => {
      c.set("operation", stated.id);
      c.set(
        "root",
        c.req.path
          .split("/")
          .slice(0, 1 - path.split("/").length)
          .join("/"),
      );
      return next();
    };
    app.on([...stated.methods], [path], locate, unreadBody, ...GUARDS[stated.access], handle);
  }
}

/** Hono answers HEAD with the headers of a GET and drops its body, which would keep its rows and go on fetching. */
const unreadBody: MiddlewareHandler<AppEnv> = async (c, next) => {
  await next();
  if (c.req.method === "HEAD") await c.res.body?.cancel();
};

export function isBody(c: Context, body: Content | undefined): boolean {
  const type = c.req.header("Content-Type")?.split(";")[0]?.trim().toLowerCase() ?? "";
  return type === "application/json" ? body?.schema !== undefined : (body?.mediaTypes?.includes(type) ?? false);
}
