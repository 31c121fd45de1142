import { combine } from "../../corrections/mining/mine.ts";
import type { RuleFile } from "../../corrections/rule-file.ts";
import { loadRules } from "../rules/file.ts";

/** Joins all the shards of one run into the file that a run without shards gives. */
export async function mergeShards(paths: readonly string[]): Promise<RuleFile> {
  const shards = new Map<number, RuleFile & { path: string }>();
  for (const path of paths) {
    const file = await loadRules(path);
    const [first] = shards.values();
    const { shard } = file;
    if (!shard) throw new Error(`${path} is not a shard. Make shards with --shard, such as --shard 1/4.`);
    if (first && (first.shard?.inputs !== shard.inputs || first.shard.count !== shard.count)) {
      throw new Error(`${first.path} and ${path} were mined from other inputs, or with other options.`);
    }
    const twin = shards.get(shard.index);
    if (twin) throw new Error(`${twin.path} and ${path} are both shard ${shard.index}/${shard.count}.`);
    shards.set(shard.index, { ...file, path });
  }
  const files = [...shards.values()];
  const { method, shard } = files[0] as RuleFile;
  for (let index = 1; index <= (shard?.count ?? 0); index++) {
    if (!shards.has(index)) throw new Error(`Shard ${index}/${shard?.count} is missing. Give all the shards.`);
  }
  return { method, prefixes: Object.assign({}, ...files.map(({ prefixes }) => prefixes)), rules: combine(files).rules };
}
