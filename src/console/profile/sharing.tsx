import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { documentOf, profileUrl, send } from "../gateway/client.ts";
import { useAction } from "../gateway/loading.ts";
import { Code } from "../parts/code.tsx";
import { Card } from "../parts/layout.tsx";
import { Failed } from "../parts/states.tsx";
import { rememberAccess } from "../shell/memory.ts";
import { useSession } from "../shell/session.tsx";

export function Sharing({ etag, onDeleted }: { etag: string; onDeleted(): void }): VNode {
  const { access, profileChanged } = useSession();
  const [keyUrl, setKeyUrl] = useState<string>();
  const { failure, perform } = useAction();
  const url = profileUrl(access);

  /** The key that this tab holds would shut its owner out once it is withdrawn. */
  function forgetKey(): void {
    rememberAccess({ ...access, key: undefined });
    profileChanged();
  }

  async function makeKey(): Promise<void> {
    if (!confirm("Make a read-only key? An earlier one stops working.")) return;
    setKeyUrl((await documentOf<{ endpoint: string }>(await send(access, `${url}/key`, { method: "POST" }))).endpoint);
    if (access.key) forgetKey();
  }

  async function remove(): Promise<void> {
    if (!confirm(`Delete “${access.profile}”, with its rules, reviews and reports? This cannot be undone.`)) return;
    await send(access, url, { method: "DELETE", headers: { "If-Match": etag } });
    forgetKey();
    onDeleted();
  }

  return (
    <Card title="Endpoint">
      <div class="body stack">
        <Code text={keyUrl ?? `${url}/sparql`} />
        {keyUrl && <small role="status">This URL holds the key, and is shown only now. Treat it as a password.</small>}
        <Failed failure={failure} />
        <div class="actions">
          <button type="button" class="small" onClick={() => perform(makeKey)}>
            Make a read-only key
          </button>
          <button type="button" class="small danger last" onClick={() => perform(remove)}>
            Delete profile
          </button>
        </div>
      </div>
    </Card>
  );
}
