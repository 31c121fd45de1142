import type { Command } from "commander";
import { parseJson } from "../formats/json.ts";
import { readText } from "../local/files/read.ts";
import { parseProfile } from "../query/profile/profile.ts";
import { type ClientOptions, type Connection, call, clientCommand } from "./client.ts";
import { examples, print, table, warn } from "./output.ts";
import { addProfileOptions, type ProfileOptions, readProfile, underFileNames } from "./profile-options.ts";

interface Summary {
  readonly name: string;
  readonly owner: string;
  readonly public: boolean;
  readonly updated: string;
  readonly endpoint: string;
}

const pathOf = (name: string): string => `/profiles/${encodeURIComponent(name)}`;

export const putProfile = (connection: Connection, name: string, profile: object) =>
  call<Summary & { warnings: string[] }>(connection, "PUT", pathOf(name), profile);

export function addProfileCommands(program: Command): void {
  const profile = program.command("profile").description("manage the profiles of a running gateway");
  profile.addHelpText(
    "afterAll",
    examples(
      "winnow profile push university profile.json --constraints university.dlgp",
      "winnow profile list --gateway https://winnow.example.org",
      "winnow profile show university > profile.json",
      "winnow profile key university",
      "winnow profile delete university",
    ),
  );
  addProfileOptions(clientCommand(profile, "push <name> <file>"))
    .description("create or replace a profile from a JSON file")
    .action(push);
  clientCommand(profile, "list").description("list your profiles").action(list);
  clientCommand(profile, "show <name>").description("print a profile, with its credentials redacted").action(show);
  clientCommand(profile, "key <name>")
    .description("make a read-only URL for a private profile, which replaces the one before")
    .option("--revoke", "withdraw the URL and make no new one")
    .action(key);
  clientCommand(profile, "delete <name>").description("delete a profile").action(remove);
}

async function push(name: string, file: string, options: ClientOptions & ProfileOptions): Promise<void> {
  const { profile, names } = await readProfile(options, parseProfile(parseJson(readText(file), file)));
  const stored = await putProfile(options, name, profile);
  const warnings = underFileNames(stored.warnings, names);
  warn(warnings);
  print(options, { ...stored, warnings }, `Stored "${name}". Query it at ${stored.endpoint}`);
}

async function list(options: ClientOptions): Promise<void> {
  const listing = await call<{ profiles: Summary[] }>(options, "GET", "/profiles");
  const rows = listing.profiles.map((p) => [p.name, p.owner, p.public ? "public" : "private", p.updated]);
  print(options, listing, table([["NAME", "OWNER", "ACCESS", "UPDATED"], ...rows]));
}

async function show(name: string, options: ClientOptions): Promise<void> {
  console.log(JSON.stringify(await call(options, "GET", pathOf(name)), null, 2));
}

async function key(name: string, options: ClientOptions & { revoke?: boolean }): Promise<void> {
  const path = `${pathOf(name)}/key`;
  if (options.revoke) {
    await call(options, "DELETE", path);
    print(options, { revoked: name }, `"${name}" has no read-only URL now.`);
  } else {
    const issued = await call<{ endpoint: string }>(options, "POST", path);
    print(options, issued, issued.endpoint);
  }
}

async function remove(name: string, options: ClientOptions): Promise<void> {
  await call(options, "DELETE", pathOf(name));
  print(options, { deleted: name }, `Deleted "${name}".`);
}
