import { dot, hull, text } from "@observablehq/plot";
import type { VNode } from "preact";
import { useId, useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { RepairMap } from "../../repairs/map/document.ts";
import { usePlot } from "../parts/plot.ts";
import { type Point, pickedBy } from "./lasso.ts";

const MARGIN = 44;
/** With more repairs, numbers and outlines would hide each other. */
const MAX_NUMBERED = 40;
const COLOURS = 8;
const OUTLINE = { z: "cluster", fill: "colour", stroke: "colour", strokeWidth: 54, className: "hulls" };
const NUMBER = { text: "repair", dy: -17, className: "numbers" };

export const colourOf = (cluster: number): string => `var(--cluster-${cluster % COLOURS})`;

interface MapProps {
  readonly map: RepairMap;
  readonly picked: readonly number[];
  onPick(repairs: number[]): void;
}

export function RepairPlot({ map, picked, onPick }: MapProps): VNode {
  const id = useId();
  const [cursor, setCursor] = useState(0);
  const [stroke, setStroke] = useState<Point[]>();
  // Cluster by cluster, which is also the order of the arrow keys.
  const dots = useMemo(
    () =>
      map.clusters.flatMap((members, cluster) =>
        members.map((repair) => {
          const [x, y] = map.coordinates[repair] as Point;
          return {
            repair,
            x,
            y,
            colour: colourOf(cluster),
            cluster,
            label: `Repair ${repair}, cluster ${cluster + 1}`,
          };
        }),
      ),
    [map],
  );

  const { frame, drawing } = usePlot(
    (width) => {
      const height = Math.round(Math.min(400, width * 0.9));
      const few = dots.length <= MAX_NUMBERED;
      const at = { x: "x", y: "y" };
      const identity = { type: "identity" } as const;
      return {
        height,
        margin: MARGIN,
        ...evenScales(map.coordinates, width - 2 * MARGIN, height - 2 * MARGIN),
        color: identity,
        marks: [
          ...(few ? [hull(dots, { ...at, ...OUTLINE }), text(dots, { ...at, ...NUMBER })] : []),
          dot(dots, { ...at, r: few ? 7 : 4.5, fill: "colour", title: "label", className: "dots" }),
        ],
      };
    },
    [map],
  );

  useLayoutEffect(() => {
    for (const mark of drawing?.querySelectorAll("g:not(.dots)") ?? []) mark.setAttribute("aria-hidden", "true");
    for (const [index, circle] of drawing?.querySelectorAll(".dots circle").entries() ?? []) {
      circle.id = `${id}-${index}`;
      circle.setAttribute("role", "option");
      circle.setAttribute("aria-selected", String(picked.includes(dots[index]?.repair ?? -1)));
      circle.classList.toggle("cursor", index === cursor);
    }
  }, [drawing, picked, cursor]);

  function pick(places: readonly number[], adding: boolean): void {
    const repairs = places.map((place) => dots[place]?.repair as number);
    const removing = repairs.every((repair) => picked.includes(repair));
    const next = !adding
      ? repairs
      : removing
        ? picked.filter((repair) => !repairs.includes(repair))
        : [...picked, ...repairs];
    setCursor(places[0] ?? cursor);
    onPick([...new Set(next)].sort((a, b) => a - b));
  }

  function press(event: KeyboardEvent): void {
    const target = {
      ArrowLeft: cursor - 1,
      ArrowUp: cursor - 1,
      ArrowRight: cursor + 1,
      ArrowDown: cursor + 1,
      Home: 0,
      End: -1,
    }[event.key];
    if (target !== undefined) setCursor((target + dots.length) % dots.length);
    else if (event.key === "Enter" || event.key === " ") pick([cursor], event.key === " ");
    else if (event.key === "Escape") onPick([]);
    else return;
    event.preventDefault();
  }

  function pointOf({ clientX, clientY }: PointerEvent): Point {
    const { left, top } = (frame.current as HTMLElement).getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  function begin(event: PointerEvent): void {
    if (event.button !== 0) return;
    frame.current?.setPointerCapture(event.pointerId);
    setStroke([pointOf(event)]);
  }

  function end(event: PointerEvent): void {
    const [x, y] = [drawing?.scale("x"), drawing?.scale("y")];
    setStroke(undefined);
    if (!stroke || !x || !y) return;
    pick(
      pickedBy(
        stroke,
        dots.map((each) => [x.apply(each.x), y.apply(each.y)]),
      ),
      event.shiftKey,
    );
  }

  return (
    <div
      ref={frame}
      class={`repair-map ${picked.length > 0 ? "picking" : ""}`}
      role="listbox"
      tabIndex={0}
      aria-label="Repairs"
      aria-multiselectable
      aria-activedescendant={`${id}-${cursor}`}
      onKeyDown={press}
      onPointerDown={begin}
      onPointerMove={(event) => stroke && setStroke((old) => old && [...old, pointOf(event)])}
      onPointerUp={end}
      onPointerCancel={() => setStroke(undefined)}
    >
      <svg class="lasso" aria-hidden="true">
        <polygon points={stroke?.join(" ") ?? ""} />
      </svg>
    </div>
  );
}

/** One unit is as long on both axes, or the map would misstate the distances. */
function evenScales(
  points: readonly Point[],
  width: number,
  height: number,
): Record<"x" | "y", { axis: null; domain: number[] }> {
  const extent = (axis: 0 | 1): { middle: number; length: number } => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + most) / 2, length: most - least };
  };
  const [x, y] = [extent(0), extent(1)];
  const unit = Math.max(x.length / width, y.length / height) || 1;
  const scale = (middle: number, pixels: number) => ({
    axis: null,
    domain: [middle - (unit * pixels) / 2, middle + (unit * pixels) / 2],
  });
  return { x: scale(x.middle, width), y: scale(y.middle, height) };
}
