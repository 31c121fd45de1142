import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { asFailure, Failure } from "./failure.ts";

/** With neither `value` nor `failure`, it is under way. */
export interface Loading<T> {
  readonly value?: T | undefined;
  readonly failure?: Failure | undefined;
  /** The latest value, even of other inputs: for controls that must keep the focus meanwhile. */
  readonly latest: T | undefined;
  retry(): void;
  stop(): void;
}

/** Loads whenever `inputs` change. What was loaded for other inputs is never given as the value. */
export function useLoading<T>(load: (signal: AbortSignal) => Promise<T>, inputs: readonly unknown[]): Loading<T> {
  const [attempt, setAttempt] = useState(0);
  const request = useMemo(() => new AbortController(), [JSON.stringify(inputs), attempt]);
  const [outcome, setOutcome] = useState<{ request: AbortController; value?: T; failure?: Failure }>();
  const latest = useRef<T | undefined>(undefined);

  function settle(result: { value?: T; failure?: Failure }): void {
    if (!request.signal.aborted) setOutcome({ request, ...result });
  }

  useEffect(() => {
    Promise.resolve(request.signal)
      .then(load)
      .then(
        (value) => settle({ value }),
        (error) => settle({ failure: asFailure(error) }),
      );
    return () => request.abort();
  }, [request]);

  const { value, failure } = outcome?.request === request ? outcome : {};
  latest.current = value ?? latest.current;
  return {
    value,
    failure,
    latest: latest.current,
    retry: () => setAttempt((count) => count + 1),
    stop() {
      settle({ failure: new Failure("Stopped", "You stopped the request before it was answered.") });
      request.abort();
    },
  };
}

interface Action {
  readonly busy: boolean;
  readonly failure: Failure | undefined;
  /** Does nothing while an earlier one is under way. */
  perform(work: () => Promise<void>): void;
}

/** For requests that change something, and so are sent on a click and never twice. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  return {
    busy: state.busy,
    failure: state.failure,
    perform(work) {
      if (state.busy) return;
      setState({ busy: true });
      work().then(
        () => setState({ busy: false }),
        (error) => setState({ busy: false, failure: asFailure(error) }),
      );
    },
  };
}
