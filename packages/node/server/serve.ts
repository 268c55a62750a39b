import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { App } from 'fingerpost';
import { toNodeHandler } from './node-handler.js';

export interface ServeOptions {
  readonly port?: number | undefined;
  readonly host?: string | undefined;
}

export interface Server {
  /** The origin, with no trailing slash. */
  readonly url: string;
  close(): Promise<void>;
}

export async function serve(app: App, { port = 3000, host = '127.0.0.1' }: ServeOptions = {}): Promise<Server> {
  await app.ready();
  const server = createServer(toNodeHandler(app)).listen(port, host);
  await once(server, 'listening');
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
      await app.close();
    },
  };
}
