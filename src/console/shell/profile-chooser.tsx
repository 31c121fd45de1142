import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ProfileSummary } from "../../worker/routes/profiles.ts";
import { type Access, beside, documentOf, send } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Field } from "../parts/controls.tsx";
import { accessTo, recentProfiles, rememberAccess } from "./memory.ts";
import { linkTo } from "./place.ts";

/** What `winnow profile key` prints. */
const KEY_URL = /\/profiles\/([^/~]+)~([^/]+)/;
/** What a header can carry. */
const TOKEN = "[ -~]*";

export function ProfileChooser({ access, view, onClose }: { access: Access; view: string; onClose(): void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [name, setName] = useState(access.profile);
  const [token, setToken] = useState(access.token ?? "");
  const [key, setKey] = useState(access.key ?? "");
  // Not on every keystroke, since wrong tokens count against the rate limit.
  const [entered, setEntered] = useState(access.token);
  useLayoutEffect(() => dialog.current?.showModal(), []);

  const own = useLoading(
    async (signal) => {
      if (!entered) return [];
      const response = await send({ token: entered }, beside("profiles"), { signal });
      return (await documentOf<{ profiles: ProfileSummary[] }>(response)).profiles.map((each) => each.name);
    },
    [entered],
  );
  const known = [...new Set([...recentProfiles(), ...(own.value ?? [])])].sort();

  function open(profile: string, readKey: string | undefined): void {
    if (!dialog.current?.querySelector<HTMLInputElement>("[name=token]")?.reportValidity()) return;
    rememberAccess({ profile, token: token.trim(), key: readKey?.trim() });
    if (profile !== access.profile) location.assign(linkTo(profile, view));
    dialog.current.close();
  }

  function enterName(text: string): void {
    setName(text);
    setKey(accessTo(text).key ?? "");
  }

  function enterKey(text: string): void {
    const [, profile = name, secret = text] = KEY_URL.exec(text) ?? [];
    setName(profile);
    setKey(secret);
  }

  return (
    <dialog ref={dialog} aria-labelledby="chooser-title" onClose={onClose}>
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          open(name.trim(), key);
        }}
      >
        <h2 id="chooser-title">Open a profile</h2>
        <Field label="Name" hint="To create a profile, give a new name." required value={name} onText={enterName} />
        <Field
          label="Token"
          hint={own.failure?.message ?? "To edit profiles, review fixes and read your private profiles."}
          invalid={own.failure !== undefined}
          name="token"
          secret
          pattern={TOKEN}
          value={token}
          onText={setToken}
          onChange={() => setEntered(token.trim())}
        />
        <Field
          label="Read-only key"
          hint="To read someone's private profile. Paste the key or its URL."
          secret
          value={key}
          onText={enterKey}
        />
        <div class="actions">
          <small class="grow">Tokens and keys stay in this tab.</small>
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button type="submit" class="primary">
            Open
          </button>
        </div>
      </form>
      {known.length > 0 && (
        <section class="known chips" aria-label="Your profiles and recent ones">
          {known.map((each) => (
            <button
              type="button"
              key={each}
              aria-pressed={each === access.profile}
              onClick={() => open(each, accessTo(each).key)}
            >
              {each}
            </button>
          ))}
        </section>
      )}
    </dialog>
  );
}
