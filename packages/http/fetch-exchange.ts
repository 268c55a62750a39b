import type { Body, Chunks, Exchange } from './exchange.js';
import { fetchBody } from './fetch-body.js';
import { encode, fetchStream } from './fetch-stream.js';
import { HttpError } from './http-error.js';
import type { Limits } from './limits.js';
import type { FetchOptions, Platform } from './platform.js';
import { collect } from './request-body.js';

/** A URL with nothing that the URL parser would change: no dot segment, fragment, empty query or character to escape. */
const PLAIN_URL = /^https?:\/\/[^/?#]+(?:\/(?!\.|%2[eE])[\w!$%&(-.:;=@~]*)+(?:\?[\w!$%&(-;=?@~]+)?$/;

/** The headers of the last answer that had only a `Content-Type`. A `Response` copies them faster than it reads an object. */
let lastHeaders: { readonly type: string; readonly headers: Headers } | undefined;

function onlyContentType(type: string): Headers {
  if (lastHeaders?.type !== type) lastHeaders = { type, headers: new Headers({ 'content-type': type }) };
  return lastHeaders.headers;
}

/** Adapts a web `Request`, and gives the `Response` to `respond`. */
export class FetchExchange implements Exchange {
  readonly method: string;
  readonly target: string;
  readonly secure: boolean;
  readonly platform: Platform | undefined;
  readonly waitUntil: Exchange['waitUntil'];
  readonly mountPath = '';
  readonly pass = undefined;
  #request: Request;
  readonly #url: string;
  readonly #limits: Limits;
  readonly #respond: (response: Response) => void;
  readonly #options: FetchOptions | undefined;
  #clientGone: AbortController | undefined;
  #address: string | undefined;
  /** The `Host` header, once `check` has passed by it. */
  #host: string | undefined;
  #complete = false;

  constructor(
    request: Request,
    options: FetchOptions | undefined,
    limits: Limits,
    respond: (response: Response) => void,
  ) {
    this.#request = request;
    this.#limits = limits;
    this.#respond = respond;
    this.method = request.method;
    const url = (this.#url = request.url);
    // Parsing a URL costs more than routing it, so only an unusual one is parsed.
    const parsed = PLAIN_URL.test(url) ? undefined : new URL(url);
    this.target = parsed ? parsed.pathname + parsed.search : url.slice(url.indexOf('/', 'https://'.length));
    this.secure = url.startsWith('https:');
    this.#options = options;
    this.platform = options?.platform;
    this.waitUntil = options?.waitUntil?.bind(options);
  }

  get remoteAddress(): string | undefined {
    // A server that listens on both families sees an IPv4 client under this prefix.
    return (this.#address ??= this.#options?.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, ''));
  }

  get signal(): AbortSignal {
    if (this.#clientGone === undefined) {
      this.#clientGone = new AbortController();
      const { signal } = this.#request;
      if (signal.aborted) this.#leave();
      else signal.addEventListener('abort', () => this.#leave(), { once: true });
    }
    return this.#clientGone.signal;
  }

  header(name: string): string | undefined {
    if (name !== 'host') return this.#request.headers.get(name) ?? undefined;
    return this.#host ?? this.#request.headers.get(name) ?? new URL(this.#url).host;
  }

  check(): void {
    let count = 0;
    let size = 0;
    let type = '';
    this.#request.headers.forEach((value, name) => {
      count++;
      size += name.length + value.length + ': \r\n'.length;
      if (name === 'content-type') type = value;
      else if (name === 'host') this.#host = value;
    });
    if (count > this.#limits.headerCount || size > this.#limits.headers)
      throw new HttpError(431, 'The headers are too large.');
    // `Headers` joins repeated fields with a comma, which one media type has only inside quotes.
    if (type.includes(',') && type.replace(/"(?:\\.|[^"\\])*"?/g, '').includes(','))
      throw new HttpError(400, 'The Content-Type header is repeated.');
  }

  body(): AsyncIterable<Uint8Array> {
    return fetchBody(this.#request, this.#limits);
  }

  readBody(limit: number): Promise<Uint8Array> {
    return collect(this.body(), limit);
  }

  send(status: number, list: string[], body: Body): Promise<void> | undefined {
    // A runtime's own server adds the length of a text, and has a quick path for one with plain headers.
    if (
      this.platform &&
      typeof body === 'string' &&
      list.length === 2 &&
      list[0] === 'content-type' &&
      this.method !== 'HEAD'
    ) {
      this.#complete = true;
      this.#respond(new Response(body, { status, headers: onlyContentType(list[1]!) }));
      return;
    }
    const headers = new Headers();
    for (let at = 0; at < list.length; at += 2) headers.append(list[at]!, list[at + 1]!);
    const streams = typeof body === 'object' && !(body instanceof Uint8Array);
    if (streams && this.method !== 'HEAD') return this.#stream(body, { status, headers });
    this.#complete = true;
    const bytes = streams || body === undefined ? undefined : encode(body);
    if (bytes !== undefined) headers.set('content-length', String(bytes.length));
    this.#respond(new Response(this.method === 'HEAD' || !bytes?.length ? null : bytes, { status, headers }));
    return undefined;
  }

  get upgrade(): Exchange['upgrade'] {
    return (
      this.platform &&
      ((handshake) => {
        const request = this.#request;
        // Bun and Deno forget a request once it is upgraded, and the action may still ask for its headers and address.
        this.#address = this.remoteAddress;
        this.#request = new Request(this.#url, { headers: request.headers });
        this.#complete = true;
        handshake.acceptRequest(request, this.#respond);
      })
    );
  }

  #stream(chunks: Chunks, init: { status: number; headers: Headers }): Promise<void> {
    // Bun closes a connection after ten silent seconds, which is sooner than the next heartbeat.
    if (init.headers.get('content-type')?.startsWith('text/event-stream'))
      this.platform?.server?.timeout(this.#request, 0);
    return new Promise((resolve, failed) => {
      const ended = (): void => ((this.#complete = true), resolve());
      this.#respond(new Response(fetchStream(this, chunks, { ended, failed, cancel: () => this.#leave() }), init));
    });
  }

  /** Deno aborts a request's signal after a whole response too, which is not the client's leaving. */
  #leave(): void {
    if (!this.#complete) this.#clientGone?.abort();
  }
}
