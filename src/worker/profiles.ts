import { type Context, Hono } from "hono";
import { Problem } from "../logic/problem.ts";
import { isAllowed, parseAllowList } from "../sources/allow-list.ts";
import { nameOf } from "../sources/source.ts";
import { redact, restoreCredentials } from "../store/credentials.ts";
import { deleteProfile, listPointers, type Pointer, readPointer, readVersion, saveProfile } from "../store/profiles.ts";
import { issueReadKey, revokeReadKey } from "../store/read-keys.ts";
import { type CompiledProfile, compileProfile, parseProfile } from "../validate/profile.ts";
import { vocabularyWarnings } from "../validate/vocabulary.ts";
import { ADMIN, checkedName, DEFAULT_PROFILE, existing, mayManage, requireOwner, signedIn } from "./access.ts";
import { readJson } from "./body.ts";
import type { AppEnv } from "./env.ts";
import { hostOf } from "./host.ts";

const MAX_PROFILE_BYTES = 4 * 1024 * 1024;
const MAX_PROFILES_PER_USER = 100;

export const profileRoutes = new Hono<AppEnv>();

profileRoutes.get("/profiles", signedIn, async (c) => {
  const own = [...(await listPointers(c.env.STORE))].filter(([, pointer]) => mayManage(c.var.user, pointer));
  return c.json({ profiles: own.map(([name, pointer]) => summary(c, name, pointer)) });
});

profileRoutes.get("/profiles/:name", signedIn, async (c) => {
  const name = c.req.param("name");
  const pointer = existing(name, await ownPointer(c, name));
  return c.json(redact(await readVersion(c.env.STORE, pointer)), 200, { ETag: etagOf(pointer) });
});

profileRoutes.put("/profiles/:name", signedIn, async (c) => {
  const name = c.req.param("name");
  // Before the pointer, so that a slow upload does not act on an old one.
  const submitted = parseProfile(await readJson(c.req.raw, MAX_PROFILE_BYTES, "profile"));
  const current = await ownPointer(c, name);
  checkPreconditions(c, current);
  if (!current) await checkMayCreate(c, name);

  const previous = current && { pointer: current, profile: await readVersion(c.env.STORE, current) };
  const profile = restoreCredentials(submitted, previous?.profile);
  const compiled = compileProfile(profile);
  checkAllowed(c, compiled);
  const pointer = await saveProfile(c.env.STORE, name, { profile, compiled, user: c.var.user, previous });

  const warnings = [...compiled.warnings, ...(await vocabularyWarnings(compiled, hostOf(c)))];
  const body = { ...summary(c, name, pointer), warnings, unusedAxioms: compiled.unusedAxioms };
  return c.json(body, current ? 200 : 201, { ETag: etagOf(pointer) });
});

profileRoutes.delete("/profiles/:name", signedIn, async (c) => {
  const name = c.req.param("name");
  const pointer = existing(name, await ownPointer(c, name));
  checkPreconditions(c, pointer);
  await deleteProfile(c.env.STORE, name, pointer);
  return c.body(null, 204);
});

profileRoutes.post("/profiles/:name/key", signedIn, async (c) => {
  const name = c.req.param("name");
  const key = await issueReadKey(c.env.STORE, existing(name, await ownPointer(c, name)).id);
  return c.json({ key, endpoint: endpointOf(c, `${name}~${key}`) }, 201);
});

profileRoutes.delete("/profiles/:name/key", signedIn, async (c) => {
  const name = c.req.param("name");
  await revokeReadKey(c.env.STORE, existing(name, await ownPointer(c, name)).id);
  return c.body(null, 204);
});

async function ownPointer(c: Context<AppEnv>, name: string): Promise<Pointer | undefined> {
  const pointer = await readPointer(c.env.STORE, checkedName(name));
  if (pointer) requireOwner(c.var.user, name, pointer);
  return pointer;
}

const etagOf = ({ version }: Pointer): string => `"${version}"`;

const endpointOf = (c: Context<AppEnv>, name: string): string => new URL(`/profiles/${name}/sparql`, c.req.url).href;

function summary(c: Context<AppEnv>, name: string, { id, ...shown }: Pointer): object {
  return { name, ...shown, endpoint: endpointOf(c, name) };
}

/** RFC 9110, 13.1, except that weak tags match too: Cloudflare weakens the tag of a response that it compresses. */
function checkPreconditions(c: Context<AppEnv>, current: Pointer | undefined): void {
  const matches = (header: string): boolean | undefined =>
    c.req
      .header(header)
      ?.split(/\s*,\s*/)
      .some((tag) => current !== undefined && (tag === "*" || tag.replace(/^W\//, "") === etagOf(current)));
  if (matches("If-Match") === false) {
    throw new Problem("precondition-failed", "The profile has changed since you read it. Read it again.");
  }
  if (matches("If-None-Match")) throw new Problem("precondition-failed", "The profile exists already.");
}

async function checkMayCreate({ env, var: { user } }: Context<AppEnv>, name: string): Promise<void> {
  if (user === ADMIN) return;
  if (name === DEFAULT_PROFILE) throw new Problem("forbidden", `Only the admin may create the profile "${name}".`);
  const own = [...(await listPointers(env.STORE)).values()].filter(({ owner }) => owner === user);
  if (own.length >= MAX_PROFILES_PER_USER) {
    throw new Problem("forbidden", `A user may have ${MAX_PROFILES_PER_USER} profiles. Delete one first.`);
  }
}

function checkAllowed({ env }: Context<AppEnv>, { sources }: CompiledProfile): void {
  const allowList = parseAllowList(env.ALLOWED_SOURCES);
  const refused = sources.find(({ url }) => !isAllowed(allowList, url));
  if (!refused) return;
  const source = nameOf(refused);
  const advice = "The operator can add it to ALLOWED_SOURCES, or with --allow-source.";
  throw new Problem("forbidden", `${source} is not on this gateway's allow-list. ${advice}`, { source });
}
