import type { Access } from "../gateway/client.ts";

const MAX_RECENT = 8;

/** Secrets last as long as the tab, and never enter a URL of the page. */
const secrets = storage(() => sessionStorage);
const lasting = storage(() => localStorage);

/** A browser may forbid storage. Then things are remembered until the page is left. */
function storage(open: () => Storage): {
  get(name: string): string | undefined;
  set(name: string, value: string): void;
} {
  const fallback = new Map<string, string>();
  return {
    get(name) {
      try {
        return open().getItem(`winnow.${name}`) || undefined;
      } catch {
        return fallback.get(name) || undefined;
      }
    },
    set(name, value) {
      try {
        open().setItem(`winnow.${name}`, value);
      } catch {
        fallback.set(name, value);
      }
    },
  };
}

export const accessTo = (profile: string): Access => ({
  profile,
  token: secrets.get("token"),
  key: secrets.get(`key.${profile}`),
});

export function rememberAccess({ profile, token = "", key = "" }: Access): void {
  secrets.set("token", token);
  secrets.set(`key.${profile}`, key);
}

export const recentProfiles = (): string[] => lasting.get("recent")?.split(" ") ?? [];

export function rememberProfile(name: string, exists: boolean): void {
  const others = recentProfiles().filter((other) => other !== name);
  lasting.set("recent", (exists ? [name, ...others] : others).slice(0, MAX_RECENT).join(" "));
}
