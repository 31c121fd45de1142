import { barX, text } from "@observablehq/plot";
import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { numeral } from "../../formats/words.ts";
import { usePlot } from "./plot.ts";

const ROW = 50;
const PADDING = 10;
const FONT = 13;

interface Bar {
  readonly label: string;
  readonly count: number;
  /** Opens its instances. */
  readonly link: string;
}

/** A row for each bar, with its label above it so that long ones fit a narrow screen. */
export function BarChart({ bars, open }: { bars: readonly Bar[]; open: string | undefined }): VNode {
  const most = Math.max(1, ...bars.map(({ count }) => count));
  const row = { y: "link" };
  const bar = { ...row, insetTop: 32, insetBottom: 12, rx: 3 };
  const { frame, drawing } = usePlot(
    (width) => ({
      height: bars.length * ROW,
      margin: 0,
      x: { axis: null, domain: [0, most], inset: PADDING },
      y: { axis: null, domain: bars.map(({ link }) => link), padding: 0 },
      marks: [
        barX(bars, {
          ...row,
          x: most,
          insetLeft: -PADDING + 1,
          insetRight: -PADDING + 1,
          insetTop: 1,
          insetBottom: 1,
          rx: 7,
          className: "rows",
          href: "link",
          title: ({ label, count }: Bar) => `${label}: ${numeral(count)}`,
        }),
        barX(bars, { ...bar, x: most, className: "tracks" }),
        // A small count beside a huge one must still show.
        barX(bars, { ...bar, x: ({ count }: Bar) => count && Math.max(count, most / 100), className: "bars" }),
        text(bars, {
          ...row,
          x: 0,
          dy: -7,
          text: "label",
          textAnchor: "start",
          lineWidth: (width - 90) / FONT,
          textOverflow: "ellipsis",
        }),
        text(bars, {
          ...row,
          x: most,
          dy: -7,
          text: ({ count }: Bar) => numeral(count),
          textAnchor: "end",
          className: "counts",
        }),
      ],
    }),
    [JSON.stringify(bars)],
  );

  // Drawing anew would take the focus from the bar that was just opened.
  useLayoutEffect(() => {
    for (const [index, link] of drawing?.querySelectorAll(".rows a").entries() ?? []) {
      link.setAttribute("aria-label", link.textContent);
      link.setAttribute("aria-current", String(bars[index]?.link === open));
    }
    for (const mark of drawing?.querySelectorAll("g:not(.rows)") ?? []) mark.setAttribute("aria-hidden", "true");
  }, [drawing, open]);

  return (
    <div class="bar-chart">
      <div ref={frame} />
    </div>
  );
}
