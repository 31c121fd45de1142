const FORMATS = {
  ttl: "Turtle",
  nt: "N-Triples",
  nq: "N-Quads",
  trig: "TriG",
  rdf: "RDF/XML",
  jsonld: "JSON-LD",
} as const;

/** By its usual extension. */
export type Format = keyof typeof FORMATS;

const PACKED = /\.(gz|bz2|xz|zstd?|zip|tar|tgz)$/i;
/** These say that a file is RDF, and leave its syntax to its content. */
const OTHER_RDF = ["owl", "owx", "ofn", "rdfs", "n3", "turtle", "ntriples"];

export const hasPackedName = (name: string): boolean => PACKED.test(name);

/** The extension before any of an archive. */
const extensionOf = (name: string): string => /\.(\w+)$/.exec(name.replace(PACKED, ""))?.[1]?.toLowerCase() ?? "";

export function formatByExtension(name: string): Format | undefined {
  const extension = extensionOf(name);
  if (extension === "nquads") return "nq";
  return Object.hasOwn(FORMATS, extension) ? (extension as Format) : undefined;
}

export const hasRdfName = (name: string): boolean => !!formatByExtension(name) || OTHER_RDF.includes(extensionOf(name));

export const hasDlgpName = (name: string): boolean => ["dlgp", "dlp"].includes(extensionOf(name));
