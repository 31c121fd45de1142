import type { CompiledProfile } from "../validate/profile.ts";

/** What wrangler.toml, the operator's secrets or `winnow serve` give the Worker. */
export interface Env {
  readonly STORE: KVNamespace;
  /** Without it, management is closed. */
  readonly WINNOW_ADMIN_TOKEN?: string;
  /** URL prefixes, separated by spaces or commas. Without any, no source is called. */
  readonly ALLOWED_SOURCES?: string;
  /** Set by `winnow serve` only; see relayed.ts. */
  readonly RELAY_END_MARK?: string;
}

export interface AppEnv {
  Bindings: Env;
  Variables: {
    /** Set by `readableProfile`. */
    profile: CompiledProfile;
    /** Set by `signedIn`. */
    user: string;
  };
}
