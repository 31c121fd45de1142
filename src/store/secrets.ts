import { timingSafeEqual } from "hono/utils/buffer";
import { sha256, toHex } from "../formats/hash.ts";

export const randomHex = (bytes: number): string => toHex(crypto.getRandomValues(new Uint8Array(bytes)));

/** Secrets are long and random, so a salt or a slow hash would add nothing. */
export const hashOf = sha256;

/** Compares in constant time. */
export const isSame = (given: string, secret: string): Promise<boolean> => timingSafeEqual(given, secret, String);

export const hasHash = async (secret: string, hash: string): Promise<boolean> => isSame(await hashOf(secret), hash);
