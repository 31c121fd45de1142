/** The least that a Worker in front of an endpoint can do. */
export default {
  fetch: (request: Request, env: { SOURCE: string }) =>
    fetch(env.SOURCE, { method: "POST", headers: request.headers, body: request.body }),
};
