import { startWorker } from "../../src/local/gateway/runtime.ts";
import type { Running } from "../../src/local/loopback.ts";

export interface GatewayOptions {
  /** The allow-list. By default, every port of 127.0.0.1. */
  readonly allow?: readonly string[];
  /** The empty string closes management. */
  readonly adminToken?: string;
  readonly vars?: Readonly<Record<string, string>>;
  /** The folder that keeps KV. */
  readonly state?: string;
  readonly inspectorPort?: number;
  readonly rateLimit?: number;
}

export interface Gateway extends Running {
  readonly adminToken: string;
  /** Stores a profile as the admin, and throws if it is refused. It is private unless it says `public: true`. */
  putProfile(name: string, profile: object): Promise<{ warnings: string[] }>;
}

/** Runs the built Worker in workerd, as `winnow serve` does. */
export async function startGateway(options: GatewayOptions = {}): Promise<Gateway> {
  const { allow = ["http://127.0.0.1:*"], adminToken = "admin-token-for-tests", vars, state, inspectorPort } = options;
  const worker = await startWorker({
    port: 0,
    rateLimit: options.rateLimit,
    state,
    inspectorPort,
    vars: { ALLOWED_SOURCES: allow.join(" "), WINNOW_ADMIN_TOKEN: adminToken, ...vars },
  });
  return {
    ...worker,
    adminToken,
    async putProfile(name, profile) {
      const response = await fetch(`${worker.url}/profiles/${name}`, {
        method: "PUT",
        headers: { Authorization: `Bearer ${adminToken}`, "Content-Type": "application/json" },
        body: JSON.stringify(profile),
      });
      if (!response.ok) throw new Error(`PUT /profiles/${name}: ${response.status} ${await response.text()}`);
      return (await response.json()) as { warnings: string[] };
    },
  };
}
