import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";

const MAX_HEADER_BYTES = 256 * 1024;

export interface Running {
  readonly url: string;
  stop(): Promise<void>;
}

/** Starts an HTTP server on 127.0.0.1. Port 0 takes any free port. */
export async function listen(port: number, listener: RequestListener): Promise<Running> {
  // Idle connections stay open, because closing one races with the client's next request on it.
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: 0 }, listener);
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    throw new Error(`Port ${port} is in use. Choose another with --port, or any free one with --port 0.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
