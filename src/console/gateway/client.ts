import { Failure, failureOf, incomplete } from "./failure.ts";

export type Parameters = Readonly<Record<string, string | number | undefined>>;

/** A profile, and what lets the user in. */
export interface Access {
  readonly profile: string;
  readonly token?: string | undefined;
  readonly key?: string | undefined;
}

export const formOf = (parameters: Parameters): URLSearchParams =>
  new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]) =>
      value === undefined || value === "" ? [] : [[name, `${value}`]],
    ),
  );

/** Beside the page, so that a gateway mounted under a path works too. */
export const beside = (path: string): string => new URL(path, document.baseURI).href;

/** The URL that manages the profile. Its key works on the reading routes only. */
export function profileUrl({ profile }: Access): string {
  // A URL would resolve these away, and reach the default profile.
  if (/^\.*$/.test(profile)) throw new Failure("Invalid name", "The name of a profile starts with a letter or digit.");
  return beside(`profiles/${encodeURIComponent(profile)}`);
}

export const routeUrl = (access: Access, route: string): string =>
  `${profileUrl(access)}${access.key ? `~${encodeURIComponent(access.key)}` : ""}/${route}`;

export async function send({ token }: Pick<Access, "token">, url: string, init: RequestInit): Promise<Response> {
  const headers = { Accept: "application/json", ...(token && { Authorization: `Bearer ${token}` }), ...init.headers };
  const response = await fetch(url, { ...init, headers, cache: "no-store" }).catch(() => {
    throw new Failure("No connection", "The gateway did not answer. Check that it runs, and try again.");
  });
  if (!response.ok) throw await failureOf(response);
  return response;
}

export const documentOf = <Document>(response: Response): Promise<Document> =>
  response.json().catch(() => {
    throw incomplete();
  });

/** Calls a route that reads the profile. Texts go in a POST, as they may be too long for a URL. */
export function ask(access: Access, route: string, parameters: Parameters, init: RequestInit = {}): Promise<Response> {
  const [url, form] = [routeUrl(access, route), formOf(parameters)];
  return form.has("query") || form.has("knowledge")
    ? send(access, url, { ...init, method: "POST", body: form })
    : send(access, form.size > 0 ? `${url}?${form}` : url, init);
}

export const read = async <Document>(
  access: Access,
  route: string,
  parameters: Parameters,
  signal: AbortSignal,
): Promise<Document> => documentOf(await ask(access, route, parameters, { signal }));
