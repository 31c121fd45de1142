// `npm run bench [PART…]`. Every figure is a ratio or a size within one run; docs/measurements.md has the method.
import { cpus } from "node:os";
import { compareWithShaclEngine } from "./check.ts";
import { measureCleaning } from "./cleanup.ts";
import { measureExplaining } from "./explain.ts";
import { compareWithComunica } from "./federation.ts";
import { measureFiles } from "./files.ts";
import { measureFixes } from "./fixes.ts";
import { measureLarge, measureLargeFederation } from "./large.ts";
import { measureLoad } from "./load.ts";
import { measureMemory } from "./memory.ts";
import { measureCorrections, measureMining } from "./mining.ts";
import { compareWithDirect } from "./overhead.ts";
import { measurePlatform } from "./platform.ts";
import { compareProfileSizes } from "./profile-size.ts";
import { measureRepairMaps } from "./repair-map.ts";
import { measureGrowth } from "./scale.ts";
import { compareSemantics } from "./semantics.ts";
import { stopAll } from "./servers.ts";
import { compareStrategies } from "./strategies.ts";

const PARTS: Record<string, () => Promise<void>> = {
  strategies: compareStrategies,
  semantics: compareSemantics,
  overhead: compareWithDirect,
  federation: compareWithComunica,
  check: compareWithShaclEngine,
  explain: measureExplaining,

  fixes: measureFixes,
  cleanup: measureCleaning,
  scale: measureGrowth,
  large: measureLarge,
  "large-federation": measureLargeFederation,
  files: measureFiles,
  memory: measureMemory,
  load: measureLoad,
  platform: measurePlatform,
  corrections: measureCorrections,
  mining: measureMining,
  "repair-map": measureRepairMaps,
  "profile-size": compareProfileSizes,
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !PARTS[name]);
if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(", ")}.`);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  console.log(`\n## ${name}\n`);
  try {
    await PARTS[name]();
  } finally {
    await stopAll();
  }
}
