import type { Atom, Rule } from "./worlds.ts";

// The definition of the valid facts, word for word. It shares no code with the gateway.

type Match = Record<string, string>;

const isVariable = (term: string) => /^[A-Z]/.test(term);

export function matches([atom, ...rest]: readonly Atom[], facts: readonly Atom[], given: Match): Match[] {
  if (!atom) return [given];
  return facts.flatMap((fact) => {
    if (fact.length !== atom.length) return [];
    const extended = { ...given };
    for (const [index, term] of atom.entries()) if (isVariable(term)) extended[term] ??= fact[index];
    return atom.every((term, index) => (extended[term] ?? term) === fact[index]) ? matches(rest, facts, extended) : [];
  });
}

/** F: the stated facts, each once, and all that the views derive. A literal is never a triple's subject. */
export function allFacts(stated: readonly Atom[], views: readonly Rule[] = []): Atom[] {
  const facts = new Map(stated.map((fact) => [fact.join(" "), fact]));
  for (let size = -1; size !== facts.size; ) {
    size = facts.size;
    for (const { body, heads } of views) {
      for (const match of matches(body, [...facts.values()], {})) {
        const fact = heads[0].atoms[0].map((term) => match[term] ?? term) as Atom;
        if (fact.length > 3 || !fact[0].startsWith('"')) facts.set(fact.join(" "), fact);
      }
    }
  }
  return [...facts.values()];
}

export function validFacts(facts: readonly Atom[], rules: readonly Rule[], cascade: boolean): Atom[] {
  let valid = [...facts];
  for (let size = -1; size !== valid.length; ) {
    size = valid.length;
    for (const { body, heads } of rules) {
      for (const match of matches(body, facts, {})) {
        const value = (term: string) => match[term] ?? term;
        const holds = heads.some(
          ({ atoms, equalities }) =>
            equalities.every(([a, b]) => value(a) === value(b)) &&
            matches(atoms, cascade ? valid : facts, match).length > 0,
        );
        const used = body.map((atom) => atom.map(value).join(" "));
        if (!holds) valid = valid.filter((fact) => !used.includes(fact.join(" ")));
      }
    }
  }
  return valid;
}
