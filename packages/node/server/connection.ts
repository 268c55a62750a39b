import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Limits } from 'fingerpost';
import { linger } from './linger.js';
import { type Refusal, refusalMessage } from './refusal.js';

/** `node:http` keeps every pipelined request in memory while an earlier one is unanswered. */
const MAX_PIPELINED = 1024;

/** One client's socket. A request only leaves its response here: the time-outs are found by `sweep`. */
export class Connection {
  /** Whether the client has sent something that ends the connection. */
  refused = false;
  /** The end of what has arrived of a line that is over the parser's limit. */
  overflowTail: string | undefined;
  readonly socket: Socket;
  #latest: ServerResponse | undefined;
  /** Whether the last request has been read and answered in full, and let go of. */
  #settled = false;
  #pipelined = 0;
  #idleSince: number | undefined;
  #stalledSince: number | undefined;
  #flushed = 0;

  constructor(socket: Socket) {
    this.socket = socket;
  }

  /** Whether a response is still to be made or sent. */
  get busy(): boolean {
    return this.socket.writableLength > 0 || (this.socket.writable && this.#latest?.writableFinished === false);
  }

  admit(response: ServerResponse): void {
    this.#latest = response;
    this.#settled = false;
    this.#idleSince = undefined;
    if (response.socket !== null) return;
    if (++this.#pipelined > MAX_PIPELINED) this.socket.destroy();
    else response.once('socket', () => this.#pipelined--);
  }

  /** Lets go of a finished exchange. Kept until the next request, it would outlive a collection and make the heap grow. */
  settle(response: ServerResponse): void {
    if (this.#latest !== response || !response.writableFinished) return;
    this.#latest = undefined;
    this.#settled = true;
  }

  /** Has the last response in flight say `Connection: close`, if its headers are still to be sent. */
  windDown(): void {
    if (this.#latest !== undefined) this.#latest.shouldKeepAlive = false;
  }

  /** Ends the connection with this answer, after those that earlier requests are owed. */
  refuse(refusal: Refusal): void {
    if (this.refused) return;
    this.refused = true;
    const latest = this.#latest;
    const inBody = latest?.req.complete === false;
    const close = (): void => {
      // A request gets one answer, even where its body turns out bad after it.
      if (this.socket.writable && !(inBody && latest.headersSent)) this.socket.write(refusalMessage(refusal));
      linger(this.socket);
    };
    if (latest === undefined || latest.writableFinished) close();
    else if (!inBody) latest.once('close', close);
    else if (latest.socket === null) latest.once('socket', close);
    else close();
  }

  /** Closes a connection that has been idle, or has not read, for too long. A limit of 0 is none. */
  sweep(now: number, limits: Limits): void {
    const { socket } = this;
    const waiting = socket.writableLength;
    let limit = 0;
    let since = now;
    if (waiting > 0) {
      const flushed = socket.bytesWritten - waiting;
      if (flushed !== this.#flushed) this.#stalledSince = undefined;
      this.#flushed = flushed;
      since = this.#stalledSince ??= now;
      limit = limits.sendTimeout;
    } else {
      this.#stalledSince = undefined;
      if ((this.#settled || this.#latest?.writableFinished === true) && socket.writable) {
        since = this.#idleSince ??= now;
        // The rest of a body that nobody reads is waited for only briefly.
        limit = this.#latest?.req.complete === false ? limits.bodyGrace || 1 : limits.keepAliveTimeout;
      }
    }
    if (limit > 0 && now - since >= limit) socket.destroy();
  }
}
