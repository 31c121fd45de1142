import * as z from "zod";
import { VERSION } from "../../sources/user-agent.ts";
import { type Content, type Operation, operation, pathsOf, takesForm } from "../operation.ts";
import { problemSchema } from "../problems.ts";
import { gatewayUrl } from "../urls.ts";

type Json = Record<string, unknown>;

const PATH_PARAMETERS: Readonly<Record<string, string>> = {
  name: "The profile. To query a private one without a token, add ~ and its read-only key",
};

const SECURITY: Record<Operation["access"], object[]> = {
  anyone: [],
  reader: [{}, { token: [] }],
  user: [{ token: [] }],
  owner: [{ token: [] }],
  admin: [{ token: [] }],
};

export function openApi(operations: () => readonly Operation[]): Operation {
  // Made once, since it takes more CPU than a query and no rate limit guards it.
  let description: Json | undefined;
  return operation({
    id: "openapi",
    summary: "Describe these routes",
    methods: ["GET"],
    path: "/openapi.json",
    access: "anyone",
    responses: { 200: { description: "OpenAPI 3.1", schema: z.looseObject({ openapi: z.string() }) } },
    handle(c) {
      description ??= describe(operations());
      return c.json({ ...description, servers: [{ url: gatewayUrl(c) }] });
    },
  });
}

function describe(operations: readonly Operation[]): Json {
  const schemas: Json = {};

  /** Schemas with an id become components, which is also how one refers to itself. */
  function schemaOf(schema: z.ZodType, io: "input" | "output"): Json {
    const text = JSON.stringify(z.toJSONSchema(z.object({ root: schema }), { io, unrepresentable: "any" }));
    const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/'));
    for (const [name, { id, ...component }] of Object.entries<Json>($defs ?? {})) schemas[name] = component;
    return properties.root;
  }

  const contentOf = ({ description, schema, mediaTypes = [] }: Content, io: "input" | "output"): Json => {
    const types = [...(schema ? [["application/json", { schema: schemaOf(schema, io) }]] : [])];
    for (const type of mediaTypes) types.push([type, {}] as never);
    return { description, ...(types.length > 0 && { content: Object.fromEntries(types) }) };
  };

  function describeOne(stated: Operation, path: string, method: string): Json {
    const fields = Object.entries<z.ZodType>(stated.parameters?.shape ?? {}).map(([name, field]) => ({
      name,
      in: "query",
      description: field.description,
      required: field.type !== "array" && !field.safeParse(undefined).success,
      schema: schemaOf(field, "output"),
    }));
    const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name = ""]) => ({
      name,
      in: "path",
      description: PATH_PARAMETERS[name],
      required: true,
      schema: { type: "string" },
    }));
    const isForm = method === "POST" && takesForm(stated);
    const body = method === "GET" ? undefined : stated.body && contentOf(stated.body, "input");
    const form = {
      schema: { type: "object", properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])) },
    };
    const direct = fields.some(({ name }) => name === "query") && { "application/sparql-query": {} };
    const responses = Object.entries(stated.responses).map(([status, content]) => [
      status,
      contentOf(content, "output"),
    ]);
    return {
      operationId: `${stated.id}${path === stated.path ? "" : "OfDefault"}${isForm ? "ByPost" : ""}`,
      summary: stated.summary,
      tags: [stated.access === "reader" ? "Reading" : stated.access === "anyone" ? "Gateway" : "Management"],
      security: SECURITY[stated.access],
      parameters: [...inPath, ...fields.map((field) => (isForm ? { ...field, required: false } : field))],
      requestBody: isForm
        ? { content: { "application/x-www-form-urlencoded": form, ...direct, ...(body?.content as Json) } }
        : body && { ...body, required: true },
      responses: { ...Object.fromEntries(responses), default: { $ref: "#/components/responses/Problem" } },
    };
  }

  const paths: Record<string, Json> = {};
  for (const stated of operations) {
    for (const path of pathsOf(stated)) {
      const template = path.replace(/:(\w+)/g, "{$1}");
      const described = stated.methods.map((method) => [method.toLowerCase(), describeOne(stated, path, method)]);
      paths[template] = { ...paths[template], ...Object.fromEntries(described) };
    }
  }
  const problem = { "application/problem+json": { schema: schemaOf(problemSchema, "output") } };
  return {
    openapi: "3.1.0",
    info: { title: "Winnow", version: VERSION, summary: "A SPARQL gateway that returns only valid answers" },
    paths,
    components: {
      schemas,
      responses: { Problem: { description: "An RFC 9457 problem document", content: problem } },
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
    },
  };
}
