import type * as z from "zod";
import type { fixesSchema } from "../../src/corrections/live/document.ts";
import type { CorrectionRule } from "../../src/corrections/rule.ts";
import { caller } from "./http.ts";
import { ruleFile } from "./rule-files.ts";
import { useGateway } from "./scene.ts";

export type Fixes = z.infer<typeof fixesSchema>;

/** Like `useGateway`, for profiles with rules. */
export function useFixes() {
  const { gateway, profile } = useGateway();
  async function withRules(rules: readonly CorrectionRule[] | undefined, ...settings: Parameters<typeof profile>) {
    const client = await profile(...settings);
    const base = client.url.replace(/\/sparql$/, "");
    const [anyone, admin] = [caller(base), caller(base, gateway().adminToken)];
    if (rules) await succeeding(admin("PUT", "/rules", ruleFile(rules)));
    const fixes = async (parameters = "") => (await succeeding(anyone("GET", `/fixes?${parameters}`))).json as Fixes;
    /** For each violation, the sentences of its fixes or else its note. */
    const sentences = async (parameters = "") =>
      (await fixes(parameters)).instances.map(({ fixes, note }) => note ?? fixes.map((fix) => fix.sentence).join(" "));
    return { client, base, anyone, admin, fixes, sentences };
  }
  return { gateway, withRules };
}

async function succeeding(sent: ReturnType<ReturnType<typeof caller>>) {
  const reply = await sent;
  if (reply.status !== 200) throw new Error(`${reply.status} ${reply.text}`);
  return reply;
}
