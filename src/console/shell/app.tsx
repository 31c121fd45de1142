import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Outline } from "../../worker/routes/outline.ts";
import { read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Icon } from "../parts/icon.tsx";
import { Empty } from "../parts/states.tsx";
import { accessTo, rememberProfile } from "./memory.ts";
import { Opened } from "./opened.tsx";
import { linkTo, type Place, usePlace } from "./place.ts";
import { ProfileChooser } from "./profile-chooser.tsx";
import { type Session, SessionContext } from "./session.tsx";
import { VIEWS } from "./views.ts";

const NO_OUTLINE: Outline = {
  public: false,
  explained: false,
  sources: 0,
  constraints: 0,
  prefixes: {},
  classes: [],
  properties: [],
};

export function App(): VNode {
  const { profile, view, parameters } = usePlace();
  const [choosing, setChoosing] = useState(false);
  const main = useRef<HTMLElement>(null);
  const access = accessTo(profile);
  const outline = useLoading((signal) => read<Outline>(access, "outline", {}, signal), [access]);

  // Views stay alive while hidden, so that a look at another loses no draft and repeats no request.
  const opened = useMemo(() => new Map<string, Place["parameters"]>(), [profile]).set(view, parameters);

  useEffect(() => {
    document.title = `${VIEWS.get(view)?.title ?? "Not found"} · ${profile} · Winnow`;
  }, [view, profile]);
  useEffect(() => {
    if (outline.value || outline.failure?.problem.status === 404) rememberProfile(profile, !outline.failure);
  }, [outline.value, outline.failure]);

  const sessionOf = (name: string): Session => ({
    access,
    outline: outline.value ?? NO_OUTLINE,
    parameters: opened.get(name) ?? {},
    link: (other, given) => linkTo(profile, other, given),
    go: (given) => location.assign(linkTo(profile, name, given)),
    chooseProfile: () => setChoosing(true),
    profileChanged: outline.retry,
  });

  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="bar">
        <a class="brand" href={linkTo(profile, "query")}>
          <img src="icon.svg" alt="" width="26" height="26" />
          Winnow
        </a>
        <nav aria-label="Views">
          {[...VIEWS].map(([name, { title }]) => (
            <a key={name} href={linkTo(profile, name, opened.get(name))} aria-current={name === view && "page"}>
              {title}
            </a>
          ))}
        </nav>
        <button type="button" class="switcher" aria-haspopup="dialog" onClick={() => setChoosing(true)}>
          <span class="muted">Profile</span> <b>{profile}</b>
          <Icon name="down" />
        </button>
      </header>
      <main ref={main} tabIndex={-1}>
        {[...VIEWS].map(
          ([name, each]) =>
            opened.has(name) && (
              <div key={`${profile} ${name}`} class="view" hidden={name !== view}>
                <SessionContext value={sessionOf(name)}>
                  <Opened view={each} shown={name === view} outline={outline} />
                </SessionContext>
              </div>
            ),
        )}
        {!VIEWS.has(view) && <Empty title="There is no such page">Choose a view above.</Empty>}
      </main>
      <footer>
        <a href="openapi.json">OpenAPI</a>
        <a href="licences.txt">Licences</a>
      </footer>
      {choosing && <ProfileChooser access={access} view={view} onClose={() => setChoosing(false)} />}
    </>
  );
}
