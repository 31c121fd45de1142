import { type Aggregate, bgp, call, type Pattern, select, union } from "../logic/algebra.ts";
import { integer, isIri, RDF_TYPE, type Term, textOf } from "../logic/term.ts";
import type { Basic } from "../reasoner/hierarchy/basic.ts";
import { ANY_FACT, visitFirstPage, visitRows } from "../sources/download.ts";
import type { Endpoint } from "../sources/endpoint.ts";

/** All that an endpoint's facts say of their subjects and objects. Classes without a name count as one. */
export async function askBasics(endpoint: Endpoint): Promise<Basic[]> {
  const found = new Set<Basic>();
  await visitRows(endpoint, select(["?p"], bgp([ANY_FACT]), { distinct: true }), (rows) => {
    for (const { "?p": property } of rows) if (property !== RDF_TYPE) found.add(`+${property}`).add(`-${property}`);
  });
  const typed = (test: string): Pattern => bgp([[RDF_TYPE, "?s", "?c"]], [call(test, "?c")]);
  await visitRows(endpoint, select(["?c"], typed("ISIRI"), { distinct: true }), (rows) => {
    for (const { "?c": name } of rows) if (name && isIri(name)) found.add(name);
  });
  await visitRows(
    endpoint,
    select(["?c"], typed("ISBLANK"), { limit: 1 }),
    (rows) => rows.length > 0 && found.add("_:class"),
  );
  return [...found];
}

/**
 * The local types over `basics` of an endpoint's individuals, from one aggregate query, or undefined if its answer is
 * cut short. It cannot be paged, since GROUP_CONCAT has no order.
 */
export async function askLocalTypes(endpoint: Endpoint, basics: readonly Basic[]): Promise<Basic[][] | undefined> {
  function saying(sign: string, facts: Pattern): Pattern[] {
    const rows = basics.flatMap((basic, index) =>
      basic[0] === sign ? { "?name": sign === "<" ? basic : basic.slice(1), "?code": integer(index) } : [],
    );
    return rows.length > 0
      ? [{ type: "join", parts: [{ type: "values", variables: ["?name", "?code"], rows }, facts] }]
      : [];
  }
  const said = union([
    ...saying("<", bgp([[RDF_TYPE, "?x", "?name"]])),
    ...saying("+", bgp([["?name", "?x", "?y"]])),
    ...saying("-", bgp([["?name", "?y", "?x"]], [call("!", call("ISLITERAL", "?x"))])),
  ]);
  const codes: Aggregate = {
    type: "aggregate",
    name: "GROUP_CONCAT",
    distinct: false,
    args: [call("STR", "?code")],
    separator: " ",
  };
  const size: Aggregate = { type: "aggregate", name: "COUNT", distinct: false, args: [] };
  const perIndividual = select(["?x", "?type", "?size"], select(["?x", "?code"], said, { distinct: true }), {
    groupBy: [{ expression: "?x", variable: "?x" }],
    assignments: [
      { expression: codes, variable: "?type" },
      { expression: size, variable: "?size" },
    ],
  });

  const types = new Map<string, Basic[]>();
  let isWhole = true;
  const cap = await visitFirstPage(endpoint, select(["?type", "?size"], perIndividual, { distinct: true }), (rows) => {
    for (const row of rows) {
      const [text = "", count] = [row["?type"], row["?size"]].map((term: Term = '""') => textOf(term));
      const type = (text.match(/\d+/g) ?? []).flatMap((code) => basics[Number(code)] ?? []).sort();
      // Some sources cut a long concatenation without a word.
      isWhole &&= type.length === Number(count);
      if (type.length > 0) types.set(type.join(" "), type);
    }
  });
  return isWhole && cap === undefined ? [...types.values()] : undefined;
}
