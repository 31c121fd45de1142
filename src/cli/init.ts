import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Command } from "commander";
import { installed } from "../local/installed.ts";
import { examples, print } from "./output.ts";

/** Holds the built Worker and console. Nothing of the user's is in it, so an upgrade replaces it whole. */
const BUILT = "winnow";

const STEPS = `npm install
npx wrangler login
# Set ALLOWED_SOURCES and WINNOW_PLAN in wrangler.toml. On the free plan, remove [limits]. Then:
npx wrangler deploy
npx wrangler secret put WINNOW_ADMIN_TOKEN`;

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a project that deploys the gateway to Cloudflare")
    .argument("[folder]", "where to write it", ".")
    .option("--upgrade", `replace only ${BUILT}/ in such a project, with this version`)
    .option("--json", "print one JSON document")
    .addHelpText("after", examples("winnow init my-gateway", "winnow init my-gateway --upgrade"))
    .action(init);
}

function init(folder: string, options: { upgrade?: boolean; json?: boolean }): void {
  const files = options.upgrade ? {} : projectFiles(folder);
  const written = [...Object.keys(files), BUILT];
  if (options.upgrade && !existsSync(join(folder, BUILT, "bundle/index.js"))) {
    throw new Error(`${folder} is not a project that "winnow init" wrote.`);
  }
  const taken = options.upgrade ? undefined : written.find((name) => existsSync(join(folder, name)));
  if (taken) throw new Error(`${join(folder, taken)} exists, so nothing is written. Name a new folder.`);

  mkdirSync(folder, { recursive: true });
  copyBuilt(join(folder, BUILT));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const next = options.upgrade ? "npx wrangler deploy" : STEPS;
  print(options, { folder, written }, `Wrote ${written.join(", ")}. Next, in ${folder}:\n\n${next}`);
}

function copyBuilt(target: string): void {
  const draft = `${target}.${process.pid}.new`;
  cpSync(installed("dist/bundle"), join(draft, "bundle"), {
    recursive: true,
    filter: (path) => !/(\.map|README\.md|runtime\.json)$/.test(path),
  });
  cpSync(installed("dist/console"), join(draft, "console"), { recursive: true });
  cpSync(installed("LICENSE"), join(draft, "LICENSE"));
  rmSync(target, { recursive: true, force: true });
  renameSync(draft, target);
}

function projectFiles(folder: string): Record<string, string> {
  const { devDependencies } = JSON.parse(readFileSync(installed("package.json"), "utf8"));
  // A Worker's name is part of a host name.
  const words = basename(resolve(folder))
    .toLowerCase()
    .slice(0, 50)
    .match(/[a-z0-9]+/g);
  const name = words?.join("-") ?? "winnow";
  const settings = readFileSync(installed("wrangler.toml"), "utf8")
    .replace(/^name = .*/m, `name = "${name}"`)
    .replace(/^main = .*/m, `main = "${BUILT}/bundle/index.js"\nno_bundle = true`)
    .replace(/^#.*\r?\nkeep_names = .*\r?\n/m, "")
    .replace(/^\[alias\][^[#]*/m, "")
    .replace(/^# The console.*\r?\n/m, "")
    .replace('"dist/console"', `"${BUILT}/console"`);
  const manifest = {
    name,
    private: true,
    scripts: { dev: "wrangler dev", deploy: "wrangler deploy" },
    devDependencies: { wrangler: devDependencies.wrangler },
  };
  return {
    "wrangler.toml": settings,
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    ".gitignore": "node_modules\n.wrangler\n.dev.vars\n",
    "README.md": `# ${name}

A Winnow gateway. To deploy it:

\`\`\`sh
${STEPS}
\`\`\`

\`${BUILT}/\` holds the built Worker and console. \`winnow init --upgrade\` replaces it with a newer version.
`,
  };
}
