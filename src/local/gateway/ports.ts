import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { replaceFile } from "../files/write.ts";

/** The port that each file was served on, by its absolute path. Stored profiles name files by these ports. */
type Ports = Record<string, number>;

const portsFile = z.object({ format: z.literal(1), ports: z.record(z.string(), z.int()) });

const pathIn = (state: string): string => join(state, "ports.json");

/** The ports are only preferences, so a missing or unreadable file means that there are none. */
export function readPorts(state: string): Ports {
  try {
    return portsFile.parse(JSON.parse(readFileSync(pathIn(state), "utf8"))).ports;
  } catch {
    return {};
  }
}

export async function writePorts(state: string, ports: Ports): Promise<void> {
  await replaceFile(pathIn(state), `${JSON.stringify({ format: 1, ports }, null, 2)}\n`);
}
