import { useEffect, useState } from "preact/hooks";
import { formOf, type Parameters } from "../gateway/client.ts";

/** Where the user is. It stands in the URL's fragment, so that links and the back button work. */
export interface Place {
  readonly profile: string;
  readonly view: string;
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

export function linkTo(profile: string, view: string, parameters: Parameters = {}): string {
  const form = formOf({ profile: profile === "default" ? undefined : profile, ...parameters });
  return `#/${view}${form.size > 0 ? `?${form}` : ""}`;
}

function currentPlace(): Place {
  const [, view, search] = /^#\/(\w*)\??(.*)/.exec(location.hash) ?? [];
  const { profile, ...parameters } = Object.fromEntries(new URLSearchParams(search));
  return { profile: profile || "default", view: view || "query", parameters };
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useEffect(() => {
    const follow = (): void => setPlace(currentPlace());
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}
