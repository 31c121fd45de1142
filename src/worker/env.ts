import type { Pointer } from "../store/profiles.ts";
import type { CompiledProfile } from "../validate/profile.ts";

/** What wrangler.toml, the operator's secrets or `winnow serve` give the Worker. */
export interface Env {
  readonly STORE: KVNamespace;
  /** Without it, management is closed. */
  readonly WINNOW_ADMIN_TOKEN?: string;
  /** URL prefixes, separated by spaces or commas. Without any, no source is called. */
  readonly ALLOWED_SOURCES?: string;
  /** How the sources' operators can reach you: an e-mail address or a URL, sent in User-Agent. */
  readonly WINNOW_CONTACT?: string;
  /** `free` or `paid`, the default: the budget of each request. The three below override its parts. */
  readonly WINNOW_PLAN?: string;
  readonly WINNOW_MAX_SUBREQUESTS?: string;
  readonly WINNOW_MAX_ROWS?: string;
  readonly WINNOW_MAX_STEPS?: string;
  /** Set by `winnow serve` only; see relayed.ts. */
  readonly RELAY_END_MARK?: string;
  /** Set by `winnow serve` only; see console.ts. */
  readonly ASSETS?: Fetcher;
}

export interface AppEnv {
  Bindings: Env;
  Variables: {
    /** Set by `readableProfile`. */
    profile: CompiledProfile;
    /** Set with `profile`, and different for every version of every profile. */
    version: string;
    /** Set by `readableProfile` and `ownProfile`. */
    pointer: Pointer;
    /** Set by `signedIn`. */
    user: string;
  };
}
