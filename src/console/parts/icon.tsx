import type { VNode } from "preact";

const PATHS = {
  alert: "M8 14.5a6.5 6.5 0 1 0 0-13 6.5 6.5 0 0 0 0 13M8 4.75v3.75M8 11.1v.1",
  check: "m3 8.5 3.25 3.25L13 4.75",
  copy: "M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1",
  cross: "m4 4 8 8M12 4l-8 8",
  down: "m4.5 6.5 3.5 3.5 3.5-3.5",
  download: "M8 2.5v8M4.75 7.5 8 10.75l3.25-3.25M3 13.5h10",
  folder: "M2 3.5h4.5L8 5.5h6v7.5H2z",
  left: "M9.75 4 5.75 8l4 4",
  lock: "M3.5 7h9v6.5h-9zM5.5 7V5a2.5 2.5 0 0 1 5 0v2",
  play: "M5 3.25v9.5L12.5 8z",
  right: "m6.25 4 4 4-4 4",
  search: "M7 11.5a4.5 4.5 0 1 0 0-9 4.5 4.5 0 0 0 0 9M10.25 10.25l3.25 3.25",
};

export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { name: IconName }): VNode => (
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);
