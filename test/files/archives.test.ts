import { join } from "node:path";
import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { readLines } from "../../src/local/files/lines.ts";
import { readBytes } from "../../src/local/files/read.ts";
import { folderWith } from "../support/command.ts";
import { FACT, factsOf, read, TRIPLE } from "./read.ts";

/** TRIPLE, as each program packs it. */
const PACKED = Object.entries({
  gzip: gzipSync(TRIPLE),
  bzip2: Buffer.from(
    "QlpoOTFBWSZTWR9MCXEAAAXZlAAQUAEAFSkBUkAAIAgAIAAhKhkDTRkKGmmABMLWLkDmU7xnZPCweLEz8XckU4UJAfTAlxA=",
    "base64",
  ),
  xz: Buffer.from(
    "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAdPHVybjp4OmE+IDx1cm46eDpwPiAiY2Fmw6kiIC4KAAAAccHw+9pfDEAAATYePRmVUx+2830BAAAAAARZWg==",
    "base64",
  ),
  zstd: Buffer.from("KLUv/SQe8QAAPHVybjp4OmE+IDx1cm46eDpwPiAiY2Fmw6kiIC4KfbJVcQ==", "base64"),
});

function zipOf(members: Record<string, string | Buffer>): Buffer {
  const words = (...values: number[]) => Buffer.from(new Uint32Array(values).buffer);
  let [files, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, content] of Object.entries(members)) {
    const [name, packed] = [Buffer.from(path), deflateRawSync(content)];
    const sizes = words(0, crc32(content), packed.length, Buffer.byteLength(content), name.length);
    const header = Buffer.concat([Buffer.of(20, 0, 0, 0, 8, 0), sizes]);
    const [sign, place] = [Buffer.from("PK\x01\x02\x14\0"), Buffer.concat([Buffer.alloc(10), words(files.length)])];
    directory = Buffer.concat([directory, sign, header, place, name]);
    files = Buffer.concat([files, Buffer.from("PK\x03\x04"), header, name, packed]);
  }
  const end = words(0x06054b50, 0, Object.keys(members).length * 0x10001, directory.length, files.length);
  return Buffer.concat([files, directory, end, Buffer.alloc(2)]);
}

test.each(PACKED)("%s is told by its bytes, and read to the end of its last stream", async (_kind, packed) => {
  const thrice = Buffer.concat([packed, packed, packed]);
  expect(await factsOf("a.nt", thrice)).toEqual([FACT, FACT, FACT]);
  const lines: string[] = [];
  for await (const batch of readLines(join(folderWith({ a: thrice }), "a"))) lines.push(...batch);
  expect(lines).toHaveLength(3);
});

test.each(PACKED)("%s that is cut short or damaged is never read as whole", async (kind, packed) => {
  const message = `a.nt is a damaged ${kind} file`;
  for (const kept of [1, 5, packed.length >> 1, packed.length - 4, packed.length - 1]) {
    const cut = Buffer.concat([packed, packed.subarray(0, kept)]);
    await expect(read("a.nt", cut, { lenient: true })).rejects.toThrow(message);
  }
  const flipped = packed.map((byte, index) => (index === packed.length >> 1 ? byte ^ 1 : byte));
  await expect(read("a.nt", flipped, { lenient: true })).rejects.toThrow(message);
});

test("a zip's RDF files are read in order, each with its own blank nodes, and with the contexts beside them", async () => {
  const zip = zipOf({
    "d/c.jsonld": '{"@context": "context.json", "p": "x"}',
    "d/context.json": '{"@context": {"p": "urn:p"}}',
    "b.nt.gz": gzipSync("_:b <urn:p> _:b ."),
    "a.ttl": "_:b <urn:p> _:b .",
    "README.md": "Words",
    "__MACOSX/._a.ttl": "\0",
  });
  expect(await read("a.zip", zip)).toMatchObject({
    facts: ["_:fm1xb <urn:p> _:fm1xb", "_:fm2xb <urn:p> _:fm2xb", '_:fm3x0 <urn:p> "x"'],
    standsAlone: true,
  });
  expect(await factsOf("a.zip.gz", gzipSync(zipOf({ dump: TRIPLE })))).toEqual([FACT]);
});

const ZIP = zipOf({ "a.nt": TRIPLE });
const TAR = Buffer.concat([Buffer.alloc(257, "a"), Buffer.from("ustar\0"), Buffer.alloc(761)]);

test.each([
  ["cut.zip", ZIP.subarray(0, -10), "cut.zip is a damaged zip file"],
  ["sum.zip", ZIP.map((byte, at) => (at === ZIP.indexOf("PK\x01\x02") + 16 ? ~byte : byte)), "checksum of a.nt"],
  ["bad.zip", zipOf({ "a.nt": "?" }), "bad.zip/a.nt:1:1: not valid N-Triples"],
  ["words.zip", zipOf({ "a.md": "", "b.md": "" }), "words.zip holds no RDF file"],
  ["nested.zip", zipOf({ "a.nt": TRIPLE, "b.zip": ZIP }), "nested.zip/b.zip is packed with zip"],
  ["a.tar.gz", gzipSync(TAR), "a.tar.gz is packed with tar, which is not read here. Unpack it first."],
  ["empty.nt.gz", "", "empty.nt.gz is a damaged packed file"],
])("%s is refused", async (name, content, message) => {
  await expect(read(name, content)).rejects.toThrow(message);
});

test("an archive that unpacks past the limit is refused", async () => {
  vi.stubEnv("WINNOW_MAX_UNPACK_RATIO", "100");
  onTestFinished(() => void vi.unstubAllEnvs());
  const bomb = Buffer.concat(Array(257).fill(gzipSync(`#${" ".repeat(2 ** 20)}\n`)));
  await expect(read("a.nt.gz", bomb)).rejects.toThrow(/over 256 MiB and over 100 times.*WINNOW_MAX_UNPACK_RATIO/);
});

test("a file that is read whole has its limit after unpacking too, and may only be gzipped", () => {
  const folder = folderWith({ "small.gz": gzipSync(Buffer.alloc(2 ** 20 + 1)), "a.zip": ZIP });
  expect(() => readBytes(join(folder, "small.gz"), 2 ** 20)).toThrow("more than 1 MiB");
  expect(() => readBytes(join(folder, "a.zip"), 2 ** 20)).toThrow("Unpack it first");
});
