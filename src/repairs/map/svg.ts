import { escapeXml } from "../../formats/results/write-xml.ts";
import { counted } from "../../formats/words.ts";
import type { Answer, RepairMap } from "./document.ts";
import { doubtClusters } from "./summary.ts";

const [WIDTH, MARGIN, TOP, PLOT, LINE] = [1000, 24, 96, 560, 18];
const LEGEND = PLOT + 2 * MARGIN;
/** Of the legend, in characters. */
const LINE_LENGTH = 48;
const MAX_LINES = 5;
/** With more repairs, their numbers would hide each other. */
const MAX_NUMBERED = 40;
/** Okabe and Ito's, which the colour-blind can tell apart. Further clusters take them again, in another shape. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#b8ab00"];

/** XML has no way to write most control characters. */
const escaped = (text: string): string =>
  escapeXml(text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\uFFFE\uFFFF]/gu, "\uFFFD"));

const text = (x: number, y: number, content: string, style = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}"${style && ` ${style}`}>${escaped(content)}</text>`;

/** The map as a picture: a mark for each repair, and a legend that describes the clusters and gives their answers. */
export function drawMap(map: RepairMap): string {
  const { coordinates, clusters, descriptions, answers, queries, semantics } = map;
  const place = fit(coordinates);
  const numbered = coordinates.length <= MAX_NUMBERED;
  const marks = clusters.flatMap((members, cluster) =>
    members.map((repair) => {
      const [x, y] = place(coordinates[repair] as [number, number]);
      const number = numbered ? text(x + 10, y + 4, String(repair)) : "";
      return `<g><title>Repair ${repair}, cluster ${cluster + 1}</title>${mark(x, y, numbered ? 7 : 4, cluster)}${number}</g>`;
    }),
  );

  let y = TOP + LINE;
  const lines = (x: number, content: string, style = ""): string[] =>
    wrap(shortened(content.slice(0, 2000)), LINE_LENGTH).map((line) => {
      y += LINE;
      return text(x, y - LINE, line, style);
    });
  const legend = queries[0] ? lines(LEGEND, queries[0].query.replace(/\s+/g, " "), 'font-style="italic"') : [];
  for (const [cluster, members] of clusters.entries()) {
    if (legend.length > 0) y += LINE / 2;
    const answer = answers[cluster];
    legend.push(
      mark(LEGEND + 6, y - 4, 6, cluster),
      ...lines(LEGEND + 20, `Cluster ${cluster + 1}: ${counted(members.length, "repair")}`, 'font-weight="bold"'),
      ...lines(LEGEND + 20, descriptions[cluster]?.sentence ?? ""),
      ...(answer === undefined ? [] : lines(LEGEND + 20, `${semantics}: ${inWords(answer)}`, 'font-style="italic"')),
    );
  }

  const height = Math.max(TOP + PLOT, y) + MARGIN;
  const [headline = "", sample] = map.summary.split(/(?<=\.) /);
  const error = `${Math.round(100 * map.relativeStress)}%`;
  const frame = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
  const font = 'font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#222"';
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame} role="img" ${font}>
<title>Map of repairs</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(MARGIN, 36, headline, 'font-size="14" font-weight="bold"')}
${text(MARGIN, 58, `Repairs that are alike lie close. The plane distorts their distances by ${error} (stress ${map.stress.toFixed(1)}).`)}
${text(MARGIN, 76, [sample, doubtClusters(map)].filter(Boolean).join(" "))}
<rect x="${MARGIN}" y="${TOP}" width="${PLOT}" height="${PLOT}" fill="#fafafa" stroke="#ddd"/>
${[...marks, ...legend].join("\n")}
</svg>
`;
}

/** One scale for both axes, since only distances mean anything. */
function fit(points: RepairMap["coordinates"]): (point: [number, number]) => [number, number] {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const span = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const middle = (values: number[]): number => Math.min(...values) + span(values) / 2;
  const [zoom, midX, midY] = [(PLOT - 80) / (Math.max(span(xs), span(ys)) || 1), middle(xs), middle(ys)];
  return ([x, y]) => [MARGIN + PLOT / 2 + zoom * (x - midX), TOP + PLOT / 2 - zoom * (y - midY)];
}

function mark(x: number, y: number, radius: number, cluster: number): string {
  const paint = `fill="${COLOURS[cluster % COLOURS.length]}" fill-opacity="0.85" stroke="#fff"`;
  const round = Math.floor(cluster / COLOURS.length);
  if (round === 0) return `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius}" ${paint}/>`;
  const corners = 3 + ((round - 1) >> 1);
  const points = Array.from({ length: corners }, (_, corner) => {
    const angle = (Math.PI * (2 * corner + (round % 2))) / corners;
    return `${(x + 1.3 * radius * Math.sin(angle)).toFixed(1)},${(y + 1.3 * radius * Math.cos(angle)).toFixed(1)}`;
  });
  return `<polygon points="${points.join(" ")}" ${paint}/>`;
}

function inWords(answer: Answer): string {
  if (typeof answer === "boolean") return String(answer);
  const rows = answer.slice(0, 3).map((row) => (row.length === 1 ? row[0] : `(${row.join(", ")})`));
  return answer.length === 0
    ? "no answer"
    : rows.join(", ") + (answer.length > 3 ? ` and ${answer.length - 3} more` : "");
}

/** The legend has no room for namespaces. */
const shortened = (content: string): string => content.replace(/<https?:[^<>\s]*([/#][^<>\s/#]+>)/g, "<…$1");

/** Breaks at spaces, and within a word that is longer than a line. */
function wrap(content: string, width: number): string[] {
  const lines = content.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{1,${width}}`, "gsu")) ?? [];
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), `${lines[MAX_LINES - 1]}…`] : lines;
}
