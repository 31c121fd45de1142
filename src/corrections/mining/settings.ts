export const METHODS = ["smoothed", "corhist"] as const;

export interface Settings {
  readonly method: (typeof METHODS)[number];
  readonly minSupport: number;
  /** The least that validation may pick as the threshold. */
  readonly minConfidence: number;
  /** By how much a condition must raise a rule's confidence. */
  readonly theta: number;
}

export const DEFAULTS: Readonly<Record<Settings["method"], Settings>> = {
  smoothed: { method: "smoothed", minSupport: 1, minConfidence: 0.3, theta: 0.03 },
  corhist: { method: "corhist", minSupport: 10, minConfidence: 0.5, theta: 0.05 },
};

/** `a ≥ b`, without the rounding that makes 0.55 + 0.05 more than 0.6. */
export const reaches = (a: number, b: number): boolean => a >= b - 1e-9;
