import { FingerpostError } from '../../base/errors.js';
import { type MaybePromise, andThen } from '../../base/promises.js';
import { type ResponseHeaders, checkHeader } from '../../http/response.js';
import { hasNoBody } from '../../http/status.js';
import type { Context } from '../pipeline/context.js';
import { type SeekableChunks, awaitFirstChunk, isStream, sliceChunks, toBytes } from './chunks.js';
import { conditionalStatus, passesIfRange } from './conditions.js';
import { HTML_TYPE, JSON_TYPE } from './content.js';
import { ProblemResult } from './problem.js';
import { render } from './render.js';
import { Reply, type ResultInit } from './result.js';

/** How many milliseconds the headers wait for a stream's first chunk, so that an early failure can still be a 500. */
const FIRST_CHUNK_WAIT = 250;

/** Pages and data, which are made anew for each request, and which nobody fetches in parts. */
const TEXTUAL = /^text\/|^[^;]*(?:json|xml|yaml|javascript)/i;

/** These describe an answer that is no longer sent. Others, such as those of CORS, still hold for an error. */
const CONTENT_HEADER =
  /^(?:content-(?:type|length|encoding|disposition|range)|accept-ranges|cache-control|expires|age|etag|last-modified|location)$/;

/** Removes what described the answer that an error replaces. */
export function dropContentHeaders({ response }: Context): void {
  response.defaultCacheControl = undefined;
  response.streamStarted = false;
  for (const [name] of Array.from(response.headers)) if (CONTENT_HEADER.test(name)) response.headers.delete(name);
}

/** Whether a reply holds server-sent events. */
export function isEventStream(headers: ResponseHeaders, { type }: Reply): boolean {
  return /^text\/event-stream/i.test(headers.get('content-type') ?? type ?? '');
}

/** Throws where a reply has a type or a body that no host can send. */
export function checkReply({ type, body }: Reply): void {
  if (type !== JSON_TYPE && type !== HTML_TYPE && type !== undefined) checkHeader('content-type', type);
  if (typeof body === 'string' || body === undefined || body instanceof Uint8Array) return;
  if (!(Symbol.asyncIterator in Object(body)))
    throw new FingerpostError('bad-result', "A Reply's body must be a string, a Uint8Array or an async iterable.");
}

function refuse(context: Context, status: number, headers?: ResultInit['headers']): MaybePromise<Reply> {
  dropContentHeaders(context);
  return new ProblemResult({ status }, headers).execute(context);
}

/** The size of a body that may be asked for in parts. */
function rangeableSize(headers: ResponseHeaders, { type, body }: Reply): number | undefined {
  const declared = headers.get('accept-ranges');
  const isRangeable =
    declared === undefined
      ? !headers.has('content-encoding') &&
        (isStream(body) ||
          headers.has('content-disposition') ||
          !TEXTUAL.test(headers.get('content-type') ?? type ?? 'text/'))
      : declared === 'bytes';
  if (!isRangeable || body === undefined) return undefined;
  if (!isStream(body)) return toBytes(body).length;
  const length = headers.get('content-length') ?? '';
  return /^\d+$/.test(length) ? Number(length) : undefined;
}

/** Answers a request for one range of bytes (RFC 9110, section 14). Any other `Range` gets the whole body. */
function applyRange(context: Context, reply: Reply): MaybePromise<Reply> {
  const { headers } = context.response;
  const size = rangeableSize(headers, reply);
  if (size === undefined) return reply;
  headers.set('accept-ranges', 'bytes');
  const range = context.exchange.method === 'GET' ? context.request.peekHeader('range') : undefined;
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(range ?? '') ?? [];
  const isValid = first ? !last || Number(last) >= Number(first) : Boolean(last);
  if (!isValid || size === 0 || !passesIfRange(context)) return reply;

  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (start >= size) return refuse(context, 416, { 'content-range': `bytes */${size}` });
  headers.set('content-range', `bytes ${start}-${end}/${size}`);
  headers.set('content-length', end + 1 - start);
  const body = reply.body!;
  const part = isStream(body)
    ? ((body as SeekableChunks).range?.(start, end) ?? sliceChunks(body, start, end))
    : toBytes(body).subarray(start, end + 1);
  return new Reply(206, reply.type, part);
}

function applyConditionsAndRange(context: Context, reply: Reply): MaybePromise<Reply> {
  const { method } = context.request;
  // Other methods have done their work by now. Their actions call `precondition` first.
  if (reply.status >= 300 || (method !== 'GET' && method !== 'HEAD')) return reply;
  const status = conditionalStatus(context);
  // The body is never sent. It stays so that filters, such as compression, can set the headers that the 200 would have.
  if (status === 304) return new Reply(status, reply.type, reply.body);
  if (status === 412) return refuse(context, status);
  return reply.status === 200 ? applyRange(context, reply) : reply;
}

function startStream(context: Context, reply: Reply): MaybePromise<Reply> {
  const { status, type, body, problem } = reply;
  const { response } = context;
  if (!isStream(body) || response.streamStarted || hasNoBody(status) || context.exchange.method === 'HEAD')
    return reply;
  response.streamStarted = true;
  const wait = isEventStream(response.headers, reply) ? 0 : FIRST_CHUNK_WAIT;
  return awaitFirstChunk(body, wait).then((chunks) => new Reply(status, type, chunks, problem));
}

function finishReply(context: Context, reply: Reply): MaybePromise<Reply> {
  checkReply(reply);
  const { type = JSON_TYPE, body } = reply;
  if (context.headerList === undefined && !isStream(body) && (type === JSON_TYPE || TEXTUAL.test(type))) return reply;
  const { headers, defaultCacheControl } = context.response;
  if (defaultCacheControl !== undefined && reply.problem === undefined && !headers.has('cache-control'))
    headers.set('cache-control', defaultCacheControl);
  return andThen(applyConditionsAndRange(context, reply), (chosen) => startStream(context, chosen));
}

/**
 * Renders a result and finishes it: a default `Cache-Control`, conditions, ranges, and a stream's first chunk.
 * It runs below each request filter, so that all of them see the true status. A finished reply stays as it is.
 */
export function renderAndFinish(result: unknown, context: Context): MaybePromise<Reply> {
  const reply = render(result, context);
  return reply instanceof Reply
    ? finishReply(context, reply)
    : andThen(reply, (late: Reply) => finishReply(context, late));
}
