import type { ComponentType } from "preact";

export interface View {
  readonly title: string;
  readonly load: () => Promise<ComponentType>;
  /** It works on a profile that cannot be read, or does not exist yet. */
  readonly standalone?: boolean;
}

/** Each is fetched when it is first opened, with the libraries that only it needs. */
export const VIEWS: ReadonlyMap<string, View> = new Map<string, View>([
  ["query", { title: "Query", load: async () => (await import("../query/view.tsx")).QueryView }],
  ["violations", { title: "Violations", load: async () => (await import("../violations/view.tsx")).ViolationsView }],
  [
    "explanations",
    { title: "Explanations", load: async () => (await import("../explanations/view.tsx")).ExplanationsView },
  ],
  ["fixes", { title: "Fixes", load: async () => (await import("../fixes/view.tsx")).FixesView }],
  ["repairs", { title: "Repairs", load: async () => (await import("../repairs/view.tsx")).RepairsView }],
  [
    "profile",
    { title: "Profile", load: async () => (await import("../profile/view.tsx")).ProfileView, standalone: true },
  ],
]);
