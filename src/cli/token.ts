import type { Command } from "commander";
import { type ClientOptions, call, clientCommand } from "./client.ts";
import { examples, print, table } from "./output.ts";

interface Summary {
  readonly id: string;
  readonly user: string;
  readonly created: string;
}

export function addTokenCommands(program: Command): void {
  const token = program.command("token").description("manage users' tokens, as the admin of a running gateway");
  token.addHelpText(
    "afterAll",
    examples("winnow token issue ann", "winnow token list", "winnow token revoke 3f9c2d7a51e0b846"),
  );
  clientCommand(token, "issue <user>").description("make a token for a user, and print it this once").action(issue);
  clientCommand(token, "list").description("list the tokens' ids and users").action(list);
  clientCommand(token, "revoke <id>").description("withdraw a token; its user's profiles stay").action(revoke);
}

async function issue(user: string, options: ClientOptions): Promise<void> {
  const issued = await call<Summary & { token: string }>(options, "POST", "/tokens", { user });
  print(options, issued, issued.token);
}

async function list(options: ClientOptions): Promise<void> {
  const listing = await call<{ tokens: Summary[] }>(options, "GET", "/tokens");
  const rows = listing.tokens.map(({ id, user, created }) => [id, user, created]);
  print(options, listing, table([["ID", "USER", "CREATED"], ...rows]));
}

async function revoke(id: string, options: ClientOptions): Promise<void> {
  await call(options, "DELETE", `/tokens/${encodeURIComponent(id)}`);
  print(options, { revoked: id }, `Revoked ${id}.`);
}
