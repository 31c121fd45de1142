import { blank } from "../../src/logic/term.ts";
import { readStream } from "../support/body.ts";

/** Reads the request's body as a source's answer, and says how many rows it has or what is wrong with it. */
export default {
  async fetch(request: Request): Promise<Response> {
    try {
      const results = await readStream(request.body as ReadableStream<Uint8Array>, null, { blank });
      if (results.type === "boolean") return new Response(String(results.value));
      let count = 0;
      for await (const batch of results.type === "graph" ? results.triples : results.rows) count += batch.length;
      return new Response(String(count));
    } catch (error) {
      return new Response(String(error));
    }
  },
};
