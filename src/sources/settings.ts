import * as z from "zod";
import { strictObject } from "../formats/schema.ts";
import { isWritableIri } from "../logic/n-triples.ts";
import type { Source } from "./source.ts";

const MAX_URL_LENGTH = 2048;
const MAX_HEADERS = 16;
const MAX_HEADER_LENGTH = 8192;
const MAX_SERVICES = 32;
export const MAX_TIMEOUT_SECONDS = 600;
/** A Worker may have six connections waiting for headers. */
const MAX_CONCURRENCY = 6;

const SET_BY_GATEWAY = /^(accept(-encoding)?|connection|content-.*|expect|host|keep-alive|transfer-encoding|upgrade)$/i;

const isHttpUrl = (url: string): boolean => /^https?:\/\/[^\s#]+$/i.test(url) && URL.canParse(url);

export const absoluteIri = z
  .string()
  .max(MAX_URL_LENGTH)
  .refine(isWritableIri, "must be an absolute IRI, without < and >");

const headerName = z
  .string()
  .regex(/^[\w!#$%&'*+.^`|~-]{1,128}$/, "is not a header name of up to 128 characters")
  .refine((name) => !SET_BY_GATEWAY.test(name), "is a header that the gateway sets itself");
const headerValue = z
  .string()
  .max(MAX_HEADER_LENGTH)
  .regex(/^[\t -~]*$/, "must be one line of ASCII");

const httpUrl = z
  .string()
  .max(MAX_URL_LENGTH)
  .refine(isHttpUrl, { error: "must be an http:// or https:// URL, without spaces or #", abort: true });

/** Queries name it, so it can hold no secret. */
export const publicUrl = httpUrl.refine((url) => !basicCredentials(new URL(url)), "may have no user or password");

export const sourceSchema = strictObject({
  url: httpUrl,
  headers: z
    .record(headerName, headerValue)
    .refine((headers) => Object.keys(headers).length <= MAX_HEADERS, `may hold at most ${MAX_HEADERS} headers`)
    .optional(),
  timeout: z.number().positive().max(MAX_TIMEOUT_SECONDS).optional(),
  pageSize: z.int().min(2).optional(),
  concurrency: z.int().min(1).max(MAX_CONCURRENCY).optional(),
  queries: z.enum(["auto", "full", "simple"]).optional(),
  services: z.array(absoluteIri).max(MAX_SERVICES).optional(),
}).refine(({ url, headers = {} }) => !basicCredentials(new URL(url)) || !new Headers(headers).has("Authorization"), {
  error: "has both a user in its URL and an Authorization header. Keep one",
  when: ({ issues }) => issues.length === 0,
});

/** A source as a profile gives it. */
export type SourceSettings = z.infer<typeof sourceSchema>;

export function toSource(settings: SourceSettings): Source {
  const { timeout = 30, concurrency = 4, queries = "auto", services = [], pageSize } = settings;
  // `fetch` takes no user and password in a URL.
  const url = new URL(settings.url);
  const credentials = basicCredentials(url);
  url.username = url.password = "";
  const headers = { ...settings.headers, ...(credentials && { Authorization: `Basic ${credentials}` }) };
  return { url: url.href, headers, timeout, pageSize, concurrency, queries, services };
}

export function basicCredentials({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  const toByte = (_escape: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return btoa(`${username}:${password}`.replace(/%([0-9a-f]{2})/gi, toByte));
}
