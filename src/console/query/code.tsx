import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formOf, type Parameters, routeUrl } from "../gateway/client.ts";
import { Code } from "../parts/code.tsx";
import { Tabs } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";
import { useSession } from "../shell/session.tsx";
import { SNIPPETS } from "./snippets.ts";

const LANGUAGES = { curl: "curl", Python: "Python", pandas: "pandas", R: "R" };

export function Snippets({ request }: { request: Parameters }): VNode {
  const { access, outline } = useSession();
  const [language, setLanguage] = useState<keyof typeof SNIPPETS>("curl");
  const needsToken = !outline.public && !access.key;
  const url = routeUrl(outline.public ? { profile: access.profile } : access, "sparql");
  return (
    <Card
      title="The same query from your code"
      tools={<Tabs label="Language" options={LANGUAGES} value={language} onChoose={setLanguage} />}
    >
      <div class="body stack" role="tabpanel" aria-label={language}>
        <Code text={SNIPPETS[language]({ url, parameters: [...formOf(request)], needsToken })} />
        {needsToken && <small>Set WINNOW_TOKEN to your token first.</small>}
        {!outline.public && access.key && <small>The URL holds your read-only key. Treat it as a password.</small>}
      </div>
    </Card>
  );
}
