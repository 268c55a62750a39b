import { IncomingMessage, type Server, type ServerOptions, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { type App, FingerpostError, SOCKET_ROUTE } from 'fingerpost';
import { lazyCommonJs } from '../lazy-commonjs.js';
import { lingeringClose } from './connection.js';
import type { LiveResponses } from './live-responses.js';
import { type ExchangeHost, NodeExchange } from './node-exchange.js';
import { type SocketServer, UpgradeExchange } from './upgrade-exchange.js';
import type { Framer } from './ws-connection.js';

const loadLibrary = lazyCommonJs(() =>
  import('ws').catch((cause: unknown) => {
    const message = 'The app has a @SocketRoute, and serve could not load the package ws. Run: npm install ws';
    throw new FingerpostError('missing-package', message, { cause });
  }),
);

/** Any other `Upgrade`, such as h2c, stays with Node's parser, which goes on to read the body and later requests. */
function isHandshake({ method, headers, httpVersionMinor }: IncomingMessage): boolean {
  const hasBody = Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
  return method === 'GET' && headers.upgrade?.toLowerCase() === 'websocket' && httpVersionMinor > 0 && !hasBody;
}

const ASKS_TO_UPGRADE = Symbol('asks to upgrade');

/** Before `shouldUpgradeCallback`, Node decides by this member alone whether it lets go of a connection. */
class SelectiveRequest extends IncomingMessage {
  declare [ASKS_TO_UPGRADE]: boolean | null;

  get upgrade(): boolean {
    return this[ASKS_TO_UPGRADE] === true && (this.method === 'CONNECT' || isHandshake(this));
  }

  set upgrade(asks: boolean | null) {
    this[ASKS_TO_UPGRADE] = asks;
  }
}

/** Lets one server take WebSocket handshakes. Each passes its middleware and the app as an ordinary request. */
export class Upgrades {
  /** What the server must be made with. */
  readonly serverOptions = { IncomingMessage: SelectiveRequest, shouldUpgradeCallback: isHandshake } as ServerOptions;
  readonly #server: SocketServer;
  /** The responses that stand for handshakes, with the bytes that came after their headers. */
  readonly #heads = new WeakMap<ServerResponse, Buffer>();

  private constructor(server: SocketServer) {
    this.#server = server;
  }

  /** Gives nothing, and loads nothing, for an app without sockets. */
  static async of(app: App, live: LiveResponses): Promise<Upgrades | undefined> {
    // Reading `routes` sorts them all, which most apps never need.
    if (!app.hasPlugin('sockets') || !app.routes.some((endpoint) => endpoint.meta(SOCKET_ROUTE))) return undefined;
    const library = await loadLibrary();
    const framer = 'bun' in process.versions ? undefined : (library as { readonly Sender?: Framer }).Sender;
    return new Upgrades({ Acceptor: library.WebSocketServer, framer, live });
  }

  listen(server: Server): void {
    server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
      // Node has removed its own listeners, and an unhandled error event would end the process.
      socket.on('error', () => {});
      const response = new ServerResponse(request);
      try {
        response.assignSocket(socket);
      } catch {
        // The client sent the handshake behind a request that is still being answered.
        return void socket.destroy();
      }
      // With no parser left, the connection cannot carry another request.
      response.shouldKeepAlive = false;
      response.once('finish', () => lingeringClose(socket.resume()));
      socket.on('drain', () => response.emit('drain'));
      socket.once('end', () => response.statusCode === 101 || response.writableEnded || socket.destroy());
      this.#heads.set(response, head);
      server.emit('request', request, response);
    });
  }

  /** The exchange for any request of the server. */
  exchangeFor(request: IncomingMessage, response: ServerResponse, host: ExchangeHost): NodeExchange {
    const head = this.#heads.get(response);
    if (head === undefined) return new NodeExchange(request, response, host);
    this.#heads.delete(response);
    return new UpgradeExchange(response, head, host, this.#server);
  }
}
