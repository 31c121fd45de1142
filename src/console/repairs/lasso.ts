export type Point = readonly [x: number, y: number];

/** In pixels: a stroke that stays this near its start is a click, and a click this near a point hits it. */
const SLACK = 6;
const REACH = 18;

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The places of the points that a stroke of the pointer picks: those it encloses, or for a click the nearest. */
export function pickedBy(stroke: readonly Point[], points: readonly Point[]): number[] {
  const [start] = stroke as [Point];
  const places = [...points.keys()];
  if (stroke.some((point) => distance(point, start) > SLACK))
    return places.filter((place) => encloses(stroke, points[place] as Point));
  const gaps = points.map((point) => distance(point, start));
  const least = Math.min(...gaps);
  // Repairs that share a spot cannot be told apart by the pointer.
  return least <= REACH ? places.filter((place) => (gaps[place] as number) < least + 0.01) : [];
}

/** A ray from the point crosses the outline an odd number of times. */
function encloses(outline: readonly Point[], [x, y]: Point): boolean {
  const crossed = outline.filter(([x1, y1], index) => {
    const [x0, y0] = outline.at(index - 1) as Point;
    return y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
  });
  return crossed.length % 2 === 1;
}
