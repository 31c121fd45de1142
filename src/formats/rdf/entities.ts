import { type Position, problemAt } from "../../logic/problem.ts";
import type { Limits } from "./parsed.ts";

const ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
/** Entities abbreviate namespaces. */
const MAX_ENTITY_LENGTH = 2000;

interface XmlText {
  readonly name: string;
  readonly limits: Limits;
  position(): Position;
}

/** Adds those of a DOCTYPE to a parser's entities. One may use another, and each use counts. External ones are never read. */
export function declareEntities(doctype: string, entities: Record<string, string>, text: XmlText): void {
  for (const [, entity = "", double, single] of doctype.matchAll(ENTITY)) {
    const value = (double ?? single ?? "").replace(/&(#x?)?([^&;\s]+);/g, (reference, radix, inner) => {
      if (radix) return String.fromCodePoint(Number.parseInt(inner, radix === "#" ? 10 : 16));
      return entities[inner] ?? reference;
    });
    if (value.length > MAX_ENTITY_LENGTH) {
      const message = `an entity is longer than ${MAX_ENTITY_LENGTH} characters. Write its text out.`;
      throw problemAt("too-large", text.name, text.position(), message);
    }
    const get = (): string => {
      text.limits.expand(value.length);
      return value;
    };
    // The first declaration binds (XML 1.0, 4.2).
    if (!Object.hasOwn(entities, entity)) Object.defineProperty(entities, entity, { get });
  }
}
