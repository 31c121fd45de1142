/** By the bytes that each starts with, as Latin-1. */
const SIGNS = {
  gzip: ["\x1f\x8b"],
  bzip2: [..."123456789"].flatMap((level) => [`BZh${level}1AY&SY`, `BZh${level}\x17rE8P`]),
  xz: ["\xfd7zXZ\0"],
  // The second kind of frame is one to skip, which pzstd starts with.
  zstd: ["(\xb5/\xfd", ...[..."PQRSTUVWXYZ[\\]^_"].map((first) => `${first}*M\x18`)],
  zip: ["PK\x03\x04", "PK\x05\x06", "PK\x07\b"],
  "7z": ["7z\xbc\xaf"],
  rar: ["Rar!\x1a"],
};

export type Packing = keyof typeof SIGNS | "tar";

/** How many bytes `packingOf` needs. */
export const SIGN_BYTES = 265;

export function packingOf(bytes: Buffer): Packing | undefined {
  const start = bytes.toString("latin1", 0, SIGN_BYTES);
  if (["ustar\0", "ustar  \0"].some((sign) => start.startsWith(sign, 257))) return "tar";
  return (Object.keys(SIGNS) as (keyof typeof SIGNS)[]).find((kind) => SIGNS[kind].some((s) => start.startsWith(s)));
}
