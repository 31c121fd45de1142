import { type PlotOptions, plot } from "@observablehq/plot";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

type Drawing = ReturnType<typeof plot>;

/** Draws into `frame` at its width, and again when that or one of `inputs` changes. */
export function usePlot(
  optionsFor: (width: number) => PlotOptions,
  inputs: readonly unknown[],
): { frame: RefObject<HTMLDivElement | null>; drawing: Drawing | undefined } {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [drawing, setDrawing] = useState<Drawing>();

  useLayoutEffect(() => {
    // A hidden view has no width, and keeps its drawing.
    const observer = new ResizeObserver(() => setWidth((old) => frame.current?.clientWidth || old));
    observer.observe(frame.current as HTMLElement);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (width === 0) return;
    const drawn = plot({ width, className: "plot", ...optionsFor(width) });
    // The content security policy allows no inline style sheet; charts.css has its rules.
    drawn.querySelector("style")?.remove();
    frame.current?.prepend(drawn);
    setDrawing(drawn);
    return () => drawn.remove();
  }, [width, ...inputs]);

  return { frame, drawing };
}
