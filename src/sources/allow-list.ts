interface Prefix {
  readonly protocol: string;
  readonly hostname: string;
  /** As `URL` gives it, so the scheme's own port is empty. Undefined stands for any port. */
  readonly port: string | undefined;
  /** Without a closing slash. */
  readonly path: string;
}

/** The endpoints that the operator lets the gateway call. */
export type AllowList = readonly Prefix[];

const ANY_PORT = /^([a-z]+:\/\/[^/]+):\*?(?=\/|$)/i;
const BARE_LOOPBACK = /^https?:\/\/(127\.0\.0\.1|localhost|\[::1\])$/i;

/** `URL` has resolved plain dot segments. These are what a server may still turn into one: `..;`, `%2F`, `%252e`. */
const MAY_LEAVE_FOLDER = /%(2f|5c|25|00)|\/(\.|%2e){2}/i;

/** Reads URL prefixes separated by spaces or commas. A faulty one is the operator's mistake, so it is no `Problem`. */
export function parseAllowList(text = ""): AllowList {
  return text
    .split(/\s+|,(?=\s|https?:|$)/i)
    .filter(Boolean)
    .map(parsePrefix);
}

function parsePrefix(text: string): Prefix {
  const plain = text.replace(ANY_PORT, "$1");
  const url = URL.canParse(plain) ? new URL(plain) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Error(`The allowed source "${text}" is not a URL that starts with http:// or https://.`);
  }
  if (url.username || url.password || url.search || url.hash || url.href.includes("*")) {
    throw new Error(
      `The allowed source at ${url.origin} may have only a scheme, a whole host name, a port or :*, and a path.`,
    );
  }
  const port = plain !== text || BARE_LOOPBACK.test(text) ? undefined : url.port;
  return { protocol: url.protocol, hostname: url.hostname, port, path: url.pathname.replace(/\/$/, "") };
}

export function isAllowed(list: AllowList, url: string | URL): boolean {
  if (typeof url === "string") return URL.canParse(url) && isAllowed(list, new URL(url));
  const { protocol, hostname, port, pathname } = url;
  return list.some(
    (prefix) =>
      prefix.protocol === protocol &&
      prefix.hostname === hostname &&
      (prefix.port ?? port) === port &&
      isWithin(prefix.path, pathname),
  );
}

function isWithin(folder: string, path: string): boolean {
  if (folder === "" || folder === path) return true;
  return path.startsWith(`${folder}/`) && !MAY_LEAVE_FOLDER.test(path.slice(folder.length));
}
