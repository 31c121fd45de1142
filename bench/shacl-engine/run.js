// `node run.js DATA.nt.gz SHAPES.ttl` prints shacl-engine's report. It uses the library as its README does.
import { createReadStream } from "node:fs";
import { finished } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import factory from "@rdfjs/data-model";
import datasets from "@rdfjs/dataset";
import { StreamParser, Writer } from "n3";
import Validator from "shacl-engine/Validator.js";

async function load(stream, format) {
  const dataset = datasets.dataset();
  await finished(stream.pipe(new StreamParser({ format, factory })).on("data", (quad) => dataset.add(quad)));
  return dataset;
}

const [data, shapes] = process.argv.slice(2);
const validator = new Validator(await load(createReadStream(shapes), "Turtle"), {
  factory: Object.assign(Object.create(factory), { dataset: (quads) => datasets.dataset(quads) }),
});
const report = await validator.validate({
  dataset: await load(createReadStream(data).pipe(createGunzip()), "N-Triples"),
});
process.stdout.write(new Writer({ format: "N-Triples" }).quadsToString([...report.dataset]));
