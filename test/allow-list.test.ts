import { expect, test } from "vitest";
import { isAllowed, parseAllowList } from "../src/sources/allow-list.ts";

test.each([
  ["https://example.org", "https://example.org/any/path?x=1"],
  ["https://example.org/", "https://EXAMPLE.org:443/a%2Fb"],
  ["https://example.org/data", "https://example.org/data"],
  ["https://example.org/data/", "https://example.org/data"],
  ["https://example.org/data", "https://example.org/data/sparql?path=../x"],
  ["https://example.org/data", "https://user:password@example.org/data"],
  ["https://example.org/a%2Fb", "https://example.org/a%2Fb/sparql"],
  ["https://example.org:*/data", "https://example.org:8443/data"],
  ["http://127.0.0.1:", "http://127.0.0.1:7878/sparql"],
  ["http://127.0.0.1", "http://127.0.0.1:7878/sparql"],
  ["http://[::1]:*", "http://[::1]:7878/"],
  ["https://a.example,https://b.example/x,y, https://c.example\n", "https://b.example/x,y"],
])("%j allows %s", (list, url) => {
  expect(isAllowed(parseAllowList(list), url)).toBe(true);
});

test.each([
  ["", "https://example.org/"],
  ["https://example.org", "not a URL"],
  ["https://example.org", "http://example.org/"],
  ["https://example.org", "https://example.org:8443/"],
  ["https://example.org", "https://example.org.other.example/"],
  ["https://example.org", "https://sub.example.org/"],
  ["https://example.org", "https://example.org@other.example/"],
  ["https://example.org", "https://other.example\\@example.org/"],
  ["http://127.0.0.1", "http://127.0.0.10/"],
  ["http://127.0.0.1:", "http://127.0.0.1:80@other.example/"],
  ["http://127.0.0.1/", "http://127.0.0.1:7878/"],
  ["http://127.0.0.1:80", "http://127.0.0.1:8080/"],
  ["https://example.org/data", "https://example.org/database"],
  ["https://example.org/data", "https://example.org/data/../admin"],
  ["https://example.org/data", "https://example.org/data/%2e%2E/admin"],
  ["https://example.org/data", "https://example.org/data/x%2F..%2F..%2Fadmin"],
  ["https://example.org/data", "https://example.org/data/x%5c..%5c..%5cadmin"],
  ["https://example.org/data", "https://example.org/data/%252e%252e/admin"],
  ["https://example.org/data", "https://example.org/data/..;/admin"],
])("%j does not allow %s", (list, url) => {
  expect(isAllowed(parseAllowList(list), url)).toBe(false);
});

test.each(["example.org", "*", "https://", "file:///data", "https://*.example.org", "https://example.org/?key=1"])(
  "%j is no prefix",
  (list) => {
    expect(() => parseAllowList(list)).toThrow(/allowed source/);
  },
);
