import { timingSafeEqual } from "hono/utils/buffer";

const encoder = new TextEncoder();

const toHex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

export const randomHex = (bytes: number): string => toHex(crypto.getRandomValues(new Uint8Array(bytes)));

/** Secrets are long and random, so a salt or a slow hash would add nothing. */
export async function hashOf(secret: string): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", encoder.encode(secret))));
}

/** Compares in constant time. */
export async function hasHash(secret: string, hash: string): Promise<boolean> {
  return timingSafeEqual(await hashOf(secret), hash, String);
}
