import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { SavedProfile } from "../../worker/routes/profiles.ts";
import { Editor } from "../editor/editor.tsx";
import { remarksOn } from "../editor/remarks.ts";
import { documentOf, profileUrl, send } from "../gateway/client.ts";
import { useAction } from "../gateway/loading.ts";
import { Tabs } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card, Heading } from "../parts/layout.tsx";
import { Failed, Warnings } from "../parts/states.tsx";
import { useSession } from "../shell/session.tsx";
import { type Draft, faultsInSettings, profileOf, TEXTS, type TextName } from "./draft.ts";
import { Sharing } from "./sharing.tsx";

export interface Stored {
  readonly draft: Draft;
  /** A profile that does not exist yet has none. */
  readonly etag?: string;
}

const HINTS: Record<TextName, string> = {
  constraints: "DLGP, SHACL, OWL or Wikidata's. For example: [one-email] A = B :- ex:email(X, A), ex:email(X, B).",
  views: "DLGP rules that define your own predicates. For example: ex:knows(X, Y) :- ex:friend(X, Y).",
  ontology: "RDFS or OWL, as Turtle or RDF/XML. What follows from it counts as fact.",
};

/** Edits outlast a visit to another profile, with the version that they began from. */
const unsaved = new Map<string, { stored: Stored; draft: Draft }>();
addEventListener("beforeunload", (event) => unsaved.size > 0 && event.preventDefault());

export function ProfileForm({ loaded, reload }: { loaded: Stored; reload(): void }): VNode {
  const { access, profileChanged } = useSession();
  const [stored, setStored] = useState(unsaved.get(access.profile)?.stored ?? loaded);
  const [draft, setDraft] = useState(unsaved.get(access.profile)?.draft ?? loaded.draft);
  const [sent, setSent] = useState(draft);
  const [tab, setTab] = useState<TextName>("constraints");
  const [warnings, setWarnings] = useState<readonly string[]>();
  const { busy, failure, perform } = useAction();
  const changed = JSON.stringify(draft) !== JSON.stringify(stored.draft);

  useLayoutEffect(() => {
    if (changed) unsaved.set(access.profile, { stored, draft });
    else unsaved.delete(access.profile);
  }, [stored, draft]);

  useLayoutEffect(() => {
    const faulty = failure?.message.split(":")[0] ?? "";
    if (Object.hasOwn(TEXTS, faulty)) setTab(faulty as TextName);
  }, [failure]);

  const save = (): void =>
    perform(async () => {
      setSent(draft);
      setWarnings(undefined);
      const response = await send(access, profileUrl(access), {
        method: "PUT",
        headers: {
          "Content-Type": "application/json",
          ...(stored.etag ? { "If-Match": stored.etag } : { "If-None-Match": "*" }),
        },
        body: JSON.stringify(profileOf(draft)),
      });
      setStored({ draft, etag: response.headers.get("ETag") ?? "" });
      profileChanged();
      setWarnings((await documentOf<SavedProfile>(response)).warnings);
    });

  function startAgain(): void {
    unsaved.delete(access.profile);
    reload();
  }

  const editor = (name: keyof Draft) => ({
    language: "rules" as const,
    text: draft[name],
    onText: (text: string) => setDraft((old) => ({ ...old, [name]: text })),
    onSubmit: save,
  });
  const remarks = remarksOn(tab, failure, warnings);

  return (
    <>
      <Heading
        title={stored.etag ? "Profile" : "New profile"}
        lead="It is checked when you save. A refused profile leaves the old one in force."
      >
        <div class="actions">
          <small role="status" class={!changed && warnings ? "done" : ""}>
            {!changed && warnings && <Icon name="check" />}
            {busy ? "Saving…" : changed ? "Unsaved changes" : warnings && "Saved"}
          </small>
          {changed && (
            <button type="button" onClick={() => confirm("Discard your changes?") && startAgain()}>
              Discard
            </button>
          )}
          <button type="button" class="primary" aria-disabled={busy} onClick={save}>
            {stored.etag ? "Save" : "Create"}
          </button>
        </div>
      </Heading>
      <Failed failure={failure} />
      <Warnings of={warnings ?? []} />
      <div class="columns wide-first">
        <section class="card" aria-label="Texts">
          <header>
            <Tabs label="Texts" options={TEXTS} value={tab} onChoose={setTab} />
          </header>
          <div class="texts" role="tabpanel" aria-label={TEXTS[tab]}>
            <Editor key={tab} label={TEXTS[tab]} remarks={remarks} {...editor(tab)} />
          </div>
          <p class="footnote">{HINTS[tab]}</p>
        </section>
        <div class="stack">
          <Card title="Sources and settings">
            <Editor
              label="Settings"
              remarks={failure ? faultsInSettings(sent.settings, failure) : []}
              {...editor("settings")}
            />
          </Card>
          {stored.etag && <Sharing etag={stored.etag} onDeleted={startAgain} />}
        </div>
      </div>
    </>
  );
}
