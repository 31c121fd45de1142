import { useState } from "preact/hooks";
import type { ReviewSummary } from "../../worker/routes/reviews.ts";
import { read, routeUrl, send } from "../gateway/client.ts";
import { type Loading, useLoading } from "../gateway/loading.ts";
import { useSession } from "../shell/session.tsx";
import type { Fix } from "./edit.tsx";

export type Verdict = ReviewSummary["latest"][number]["verdict"];

export interface Reviews {
  readonly summary: Loading<ReviewSummary>;
  /** Verdicts would be refused for want of a token. */
  readonly locked: boolean;
  verdictOn(fix: Fix): Verdict | undefined;
  record(fix: Fix, verdict: Verdict): Promise<void>;
}

export function useReviews(): Reviews {
  const { access } = useSession();
  const summary = useLoading((signal) => read<ReviewSummary>(access, "reviews", {}, signal), []);
  // The gateway's list may lag a minute behind.
  const [own] = useState(new Map<string, Verdict>());
  const locked = !access.token && summary.latest?.reviewers !== "readers";
  return {
    summary,
    locked,
    verdictOn: ({ id }) => own.get(id) ?? summary.latest?.latest.find(({ fix }) => fix === id)?.verdict,
    async record({ id }, verdict) {
      const body = JSON.stringify({ fix: id, verdict });
      if (!locked)
        await send(access, routeUrl(access, "reviews"), {
          method: "POST",
          headers: { "Content-Type": "application/json" },
          body,
        });
      own.set(id, verdict);
      if (!locked) summary.retry();
    },
  };
}
