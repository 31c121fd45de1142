import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../../formats/words.ts";
import type { RepairMap } from "../../repairs/map/document.ts";
import type { Parameters } from "../gateway/client.ts";
import { Card } from "../parts/layout.tsx";
import { Empty, Warnings } from "../parts/states.tsx";
import { Sentence } from "../parts/terms.tsx";
import { PickedAnswers } from "./answers.tsx";
import { colourOf, RepairPlot } from "./map.tsx";
import { Tradeoff } from "./tradeoff.tsx";

export function Explorer({ map, request }: { map: RepairMap; request: Parameters }): VNode {
  const [picked, setPicked] = useState<number[]>([]);
  const cluster = map.clusters.findIndex(
    (members) => members.length === picked.length && members.every((each) => picked.includes(each)),
  );
  const clear = picked.length > 0 && (
    <button type="button" class="small" onClick={() => setPicked([])}>
      Clear
    </button>
  );
  return (
    <div class="columns wide-first map">
      {map.totals.conflicts === 0 ? (
        <Card title="Map">
          <Empty icon="check" title="Nothing to repair">
            {map.summary}
          </Empty>
        </Card>
      ) : (
        <Card title="Map" count={map.repairs.length} tools={clear}>
          <p class="caption">{map.summary}</p>
          <RepairPlot map={map} picked={picked} onPick={setPicked} />
          <p class="caption muted">
            <small>
              Near points are similar repairs. Click one or draw round several; <kbd>Shift</kbd> adds. By keyboard:
              arrows, then <kbd>Space</kbd>.
            </small>
          </p>
          <ul class="clusters" aria-label="Clusters">
            {map.clusters.map((members, index) => (
              <li key={index}>
                <button
                  type="button"
                  aria-pressed={index === cluster}
                  onClick={() => setPicked(index === cluster ? [] : members)}
                >
                  <span class="swatch" style={{ background: colourOf(index) }} />
                  Cluster {index + 1} <small>{counted(members.length, "repair")}</small>
                </button>
                <Sentence text={map.descriptions[index]?.sentence ?? ""} />
              </li>
            ))}
          </ul>
        </Card>
      )}
      <div class="stack">
        <PickedAnswers map={map} request={request} picked={picked} cluster={cluster < 0 ? undefined : cluster} />
        {picked.length > 0 && <Tradeoff map={map} picked={picked} />}
        <Warnings of={map.warnings} />
      </div>
    </div>
  );
}
