/** RFC 3986, appendix B. Each part keeps its delimiter, so an empty part differs from an absent one. */
const PARTS = /^([a-z][a-z0-9+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/is;

export const isAbsoluteIri = (reference: string): boolean => /^[a-z][a-z0-9+.-]*:/i.test(reference);

/**
 * Resolves a reference by RFC 3986, 5.2. RDF compares IRIs as strings, so unlike `URL` this changes no case, port or
 * percent-escape, and leaves an absolute IRI exactly as written.
 */
export function resolveIri(reference: string, base: string): string {
  if (isAbsoluteIri(reference)) return reference;
  const [, , authority, path = "", query = "", fragment = ""] = PARTS.exec(reference) ?? [];
  const [, scheme = "", baseAuthority = "", basePath = "", baseQuery = ""] = PARTS.exec(base) ?? [];
  if (authority) return scheme + authority + removeDotSegments(path) + query + fragment;
  if (!path) return scheme + baseAuthority + basePath + (query || baseQuery) + fragment;
  const folder = baseAuthority && !basePath ? "/" : basePath.slice(0, basePath.lastIndexOf("/") + 1);
  return scheme + baseAuthority + removeDotSegments(path.startsWith("/") ? path : folder + path) + query + fragment;
}

function removeDotSegments(path: string): string {
  const root = path.startsWith("/") ? "/" : "";
  const segments = path.slice(root.length).split("/");
  const kept: string[] = [];
  for (const [index, segment] of segments.entries()) {
    if (segment === "..") kept.pop();
    if (segment !== "." && segment !== "..") kept.push(segment);
    else if (index === segments.length - 1) kept.push("");
  }
  return root + kept.join("/");
}
