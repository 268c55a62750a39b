import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Body, type Chunks, type Exchange, HttpError, type Limits } from 'fingerpost';

/** Adapts `node:http`'s request and response, without ever building a web `Request` or `Response`. */
export class NodeExchange implements Exchange {
  readonly method: string;
  readonly target: string;
  readonly mountPath: string;
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #limits: Limits;
  #left: AbortController | undefined;

  constructor(
    request: IncomingMessage & { readonly originalUrl?: string; readonly baseUrl?: string },
    response: ServerResponse,
    limits: Limits,
    readonly pass: (() => void) | undefined,
  ) {
    this.#request = request;
    this.#response = response;
    this.#limits = limits;
    this.method = request.method!;
    this.target = request.originalUrl ?? request.url!;
    this.mountPath = request.baseUrl ?? '';
  }

  get secure(): boolean {
    return 'encrypted' in this.#request.socket;
  }

  get remoteAddress(): string | undefined {
    return this.#request.socket.remoteAddress;
  }

  get signal(): AbortSignal {
    if (this.#left === undefined) {
      const left = (this.#left = new AbortController());
      const leave = (): void => void (this.#response.writableFinished || left.abort());
      if (this.#request.socket.destroyed) leave();
      else this.#response.once('close', leave);
    }
    return this.#left.signal;
  }

  header(name: string): string | undefined {
    const value = this.#request.headers[name];
    return typeof value === 'string' ? value : Array.isArray(value) ? value.join(', ') : undefined;
  }

  check(): void {
    if (this.#request.rawHeaders.length > this.#limits.headerCount * 2)
      throw new HttpError(431, 'There are too many headers.');
  }

  async *body(): AsyncIterable<Uint8Array> {
    try {
      yield* this.#request.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>;
    } catch (cause) {
      throw new HttpError(400, 'The body was cut short.', { cause });
    }
  }

  async readBody(limit: number): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of this.body()) {
      if ((size += chunk.length) > limit)
        throw new HttpError(413, `The body is larger than the limit of ${limit} bytes.`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  send(status: number, headers: string[], body: Body): Promise<void> | undefined {
    const response = this.#response;
    if (typeof body === 'object' && !(body instanceof Uint8Array)) {
      response.writeHead(status, headers);
      if (this.method !== 'HEAD') return this.#stream(body);
      response.end();
      return undefined;
    }
    if (status !== 204 && status !== 304)
      headers.push('content-length', String(body === undefined ? 0 : Buffer.byteLength(body)));
    response.writeHead(status, headers).end(body);
    return undefined;
  }

  async #stream(chunks: Chunks): Promise<void> {
    const response = this.#response;
    const closed = new Promise<undefined>((resolve) => response.once('close', () => resolve(undefined)));
    try {
      for (let next; (next = await Promise.race([chunks.next(), closed])) && !next.done;) {
        if (!response.write(next.value))
          await Promise.race([new Promise((resolve) => response.once('drain', resolve)), closed]);
      }
      response.end();
    } catch (error) {
      response.socket?.destroySoon();
      throw error;
    }
  }
}
