import { FORMATS } from "../../formats/results/write.ts";
import { answer } from "../../query/answer.ts";
import { answerOverRepairs } from "../../repairs/live/answer.ts";
import { RESULT_TYPES } from "../../sparql/results.ts";
import { negotiate } from "../negotiation.ts";
import { operation } from "../operation.ts";
import { format } from "../parameters.ts";
import { queryParameters } from "../protocol.ts";
import { respond } from "../respond.ts";
import { describeService } from "../service-description.ts";
import { endpointUrl, withTask } from "../task.ts";

export const query = operation({
  id: "query",
  summary: "Answer a query over the valid facts, or over the repairs",
  methods: ["GET", "POST"],
  path: "/profiles/:name/sparql",
  access: "reader",
  parameters: queryParameters.extend({ format }),
  responses: {
    200: {
      description: "The answer, or without a query the service description",
      mediaTypes: FORMATS.flatMap(({ mediaTypes }) => mediaTypes.slice(0, 1)),
    },
  },
  handle(c, parameters, given) {
    const accept = c.req.header("Accept");
    if (c.req.method !== "POST" && !given.has("query")) {
      return respond(c, describeService(endpointUrl(c)), negotiate("graph", given, accept));
    }
    return withTask(c, parameters, async (task, run) => {
      const chosen = negotiate(RESULT_TYPES[task.query.form.type], given, accept);
      const { semantics } = parameters;
      const { results } = await (semantics === "valid" ? answer(task, run) : answerOverRepairs(task, semantics, run));
      return respond(c, results, chosen);
    });
  },
});
