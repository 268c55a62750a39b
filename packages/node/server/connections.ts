import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Limits } from 'fingerpost';
import { answerClientError } from './client-errors.js';
import { Connection, type RequestListener, afterEarlierResponses, lingeringClose } from './connection.js';
import { rawProblemResponse } from './problem.js';
import { RequestBatch } from './request-batch.js';

const SHUTDOWN_POLL = 10;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** How often to look for time-outs: each second, or more often where a limit is short. */
export function timeoutCheckInterval({ headersTimeout, sendTimeout, keepAliveTimeout, bodyGrace }: Limits): number {
  const quarters = [headersTimeout, sendTimeout, keepAliveTimeout, bodyGrace].map((limit) => limit / 4 || Infinity);
  return Math.ceil(Math.max(10, Math.min(1000, ...quarters)));
}

/** The connections of one server: their requests, faults and time-outs, and their end. */
export class Connections {
  readonly #server: Server;
  readonly #limits: Limits;
  readonly #open = new Map<Duplex, Connection>();
  /** Under TLS, the underlying TCP sockets. They are tracked so that `close` also ends unfinished handshakes. */
  readonly #tcpSockets = new Set<Socket>();
  #timeoutChecker: NodeJS.Timeout | undefined;
  #closing = false;

  constructor(server: Server, secure: boolean, limits: Limits, listener: RequestListener) {
    this.#server = server;
    this.#limits = limits;
    const batch = new RequestBatch((request, response) => afterEarlierResponses(request, response, listener));
    const onRequest: RequestListener = (request, response) => {
      this.#open.get(request.socket)?.track(response);
      if (this.#closing) response.shouldKeepAlive = false;
      batch.add(request, response);
    };
    server.on('request', onRequest).on('checkContinue', onRequest).on('checkExpectation', onRequest);
    // Each of these may close a connection, so a request that came just before it starts first.
    server.on('clientError', batch.start).on('connect', batch.start);

    server.on(secure ? 'secureConnection' : 'connection', (socket: Socket) => {
      this.#open.set(socket, new Connection(socket));
      socket.prependOnceListener('end', batch.start).once('close', () => this.#open.delete(socket));
    });
    if (secure) {
      server.on('connection', (socket) => {
        this.#tcpSockets.add(socket);
        socket.once('close', () => this.#tcpSockets.delete(socket));
      });
    }
    server.on('clientError', (error, socket) => {
      const connection = this.#open.get(socket);
      if (connection === undefined) socket.destroy();
      else answerClientError(error, connection);
    });
    server.on('connect', ({ socket }) => {
      // Node has removed its own listeners, and an unhandled error event would end the process.
      socket.on('error', () => {}).resume();
      socket.write(rawProblemResponse({ status: 400, detail: 'This server is no proxy, and opens no tunnel.' }));
      lingeringClose(socket);
    });
    server.once('listening', () => {
      this.#timeoutChecker = setInterval(() => this.#checkTimeouts(), timeoutCheckInterval(limits)).unref();
    });
  }

  /** Called once a response has been sent and its request has been read to the end. */
  release(response: ServerResponse): void {
    this.#open.get(response.req.socket)?.release(response);
  }

  #checkTimeouts(): void {
    const now = performance.now();
    for (const connection of this.#open.values()) connection.checkTimeouts(now, this.#limits);
  }

  /** From now on responses say `Connection: close`, so that clients let go of their connections by themselves. */
  disableKeepAlive(): void {
    this.#closing = true;
    for (const connection of this.#open.values()) connection.disableKeepAlive();
  }

  /**
   * Stops accepting, and waits up to `shutdownTimeout` for responses and for `isWorking`. Gives whether all finished.
   */
  async close(isWorking: () => boolean): Promise<boolean> {
    // `server.close()` calls this, and Node's version would cut off a response that is still being flushed.
    this.#server.closeIdleConnections = (): void => {};
    this.#server.close();

    const deadline = performance.now() + this.#limits.shutdownTimeout;
    let busy: boolean;
    do {
      // Waiting first lets a request that has already reached the machine be read and answered.
      await sleep(SHUTDOWN_POLL);
      busy = isWorking();
      for (const connection of this.#open.values()) {
        if (connection.busy) busy = true;
        else connection.socket.destroy();
      }
    } while (busy && performance.now() < deadline);

    clearInterval(this.#timeoutChecker);
    for (const socket of [...this.#open.keys(), ...this.#tcpSockets]) socket.destroy();
    // Streams are released, and their requests' services disposed, once their sockets have closed.
    while (this.#open.size > 0) await sleep(1);
    return !busy;
  }
}
