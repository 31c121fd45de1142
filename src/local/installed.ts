import { fileURLToPath } from "node:url";

/** A file of this package. Two folders up is its root from both src/local and the bundled dist/cli. */
export const installed = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** What the build makes of `folder`/thread.ts, to give to `new Worker`. */
export const threadOf = (folder: string): string => installed(`dist/cli/${folder}-thread.js`);
