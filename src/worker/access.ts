import type { Context } from "hono";
import { createMiddleware } from "hono/factory";
import { Problem } from "../logic/problem.ts";
import { compiledVersion, type Pointer, readPointer, recentPointer } from "../store/profiles.ts";
import { isReadKey } from "../store/read-keys.ts";
import { isSame } from "../store/secrets.ts";
import { userOfToken } from "../store/tokens.ts";
import type { AppEnv } from "./env.ts";

/** The user that the admin token stands for. No other token is issued for this name. */
export const ADMIN = "admin";
/** The profile behind /sparql. */
export const DEFAULT_PROFILE = "default";

const PROFILE_NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;

/**
 * Lets a request query the profile in the route's `:name`, or else the default one, and sets `c.var.profile`.
 * A read-only key follows the name, as in `/profiles/NAME~KEY/sparql`. It is not a parameter because many clients
 * append `?query=` to whatever URL they are given.
 */
export const readableProfile = createMiddleware<AppEnv>(async (c, next) => {
  const [name = "", key] = profileName(c).split("~");
  const pointer = existing(name, await recentPointer(c.env.STORE, checkedName(name)));
  if (!pointer.public) {
    if (key === undefined) requireOwner(await authenticate(c), name, pointer);
    else if (!(await isReadKey(c.env.STORE, pointer.id, key))) {
      throw new Problem("forbidden", `The key in the URL is not the current one. Ask the owner of "${name}" for it.`);
    }
  }
  c.set("pointer", pointer);
  c.set("profile", await compiledVersion(c.env.STORE, pointer));
  c.set("version", `${pointer.id} ${pointer.version}`);
  await next();
  // Shared caches take a request without an Authorization header for a public one.
  if (!pointer.public && !c.res.headers.has("Cache-Control")) c.res.headers.set("Cache-Control", "private");
});

/** Guards the management routes, and sets `c.var.user`. */
export const signedIn = createMiddleware<AppEnv>(async (c, next) => {
  if (!c.env.WINNOW_ADMIN_TOKEN?.trim()) {
    throw new Problem("forbidden", "Management is closed, because the operator has set no WINNOW_ADMIN_TOKEN.");
  }
  await authenticate(c);
  c.header("Cache-Control", "no-store");
  await next();
});

export const adminOnly = createMiddleware<AppEnv>(async (c, next) => {
  if (c.var.user !== ADMIN) throw new Problem("forbidden", "Only the admin may do this.");
  await next();
});

/** After `signedIn`, lets a request manage the profile in the route's `:name`, and sets `c.var.pointer`. */
export const ownProfile = createMiddleware<AppEnv>(async (c, next) => {
  c.set("pointer", existing(profileName(c), await ownPointer(c)));
  await next();
});

export async function ownPointer(c: Context<AppEnv>): Promise<Pointer | undefined> {
  const pointer = await readPointer(c.env.STORE, checkedName(profileName(c)));
  if (pointer) requireOwner(c.var.user, profileName(c), pointer);
  return pointer;
}

export const profileName = (c: Context): string => c.req.param("name") ?? DEFAULT_PROFILE;

const tokenOf = (c: Context): string | undefined => /^Bearer +(.+)$/i.exec(c.req.header("Authorization") ?? "")?.[1];

/** The user whose token the request bears, if it is valid. */
export async function bearerOf(c: Context<AppEnv>): Promise<string | undefined> {
  const token = tokenOf(c);
  const known = c.get("user");
  if (known || !token) return known;
  const adminToken = c.env.WINNOW_ADMIN_TOKEN?.trim();
  const isAdmin = adminToken && (await isSame(token, adminToken));
  const user = isAdmin ? ADMIN : await userOfToken(c.env.STORE, token);
  if (user) c.set("user", user);
  return user;
}

export async function authenticate(c: Context<AppEnv>): Promise<string> {
  const user = await bearerOf(c);
  if (user) return user;
  throw new Problem(
    "unauthorized",
    tokenOf(c)
      ? "The token is unknown or revoked. Ask the admin for a new one."
      : 'This needs a token. Send the header "Authorization: Bearer TOKEN".',
  );
}

export const mayManage = (user: string, { owner }: Pointer): boolean => user === ADMIN || user === owner;

export function requireOwner(user: string, name: string, pointer: Pointer): void {
  if (!mayManage(user, pointer)) throw new Problem("forbidden", `The profile "${name}" belongs to another user.`);
}

function checkedName(name: string): string {
  if (PROFILE_NAME.test(name)) return name;
  throw new Problem(
    "invalid",
    'The name of a profile has 1 to 64 letters, digits, ".", "-" or "_", and starts with a letter or digit.',
  );
}

function existing(name: string, pointer: Pointer | undefined): Pointer {
  if (pointer) return pointer;
  throw new Problem("not-found", `There is no profile "${name}". Create it with PUT /profiles/${name}.`);
}
