// The app under the soak run. It answers each message from its parent with what it holds at that moment.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Cache,
  Controller,
  HttpGet,
  HttpPost,
  OutputCache,
  type Result,
  accessLog,
  createApp,
  html,
  memoryStore,
  outputCache,
  scoped,
  stream,
} from 'fingerpost';
import { serve } from 'fingerpost/node';
import { z } from 'zod';

export interface Holdings {
  readonly heap: number;
  readonly buffers: number;
  readonly sockets: number;
  readonly timers: number;
  readonly streams: number;
  readonly scopes: number;
  /** Logged errors, other than those of the action that is meant to fail. */
  readonly faults: readonly string[];
}

let streams = 0;
let scopes = 0;
const faults = new Set<string>();

class UnitOfWork {
  constructor() {
    scopes++;
  }

  dispose(): void {
    scopes--;
  }
}

async function* chunks(count: number): AsyncIterable<string> {
  streams++;
  try {
    for (let sent = 0; sent < count; sent++) yield sleep(1, 'chunk\n');
  } finally {
    streams--;
  }
}

class SoakController extends Controller {
  @HttpGet('books/<id:int>')
  book({ id }: { id: number }): object {
    return { id, self: this.url.action(SoakController, 'book', { id }) };
  }

  @HttpPost('books', { body: z.object({ title: z.string() }) })
  add(_: object, body: { title: string }): object {
    this.context.services.get(UnitOfWork);
    return body;
  }

  @HttpGet('pages/<id:int>')
  @OutputCache({ seconds: 60, tags: 'page:<id>' })
  page({ id }: { id: number }): Result {
    return html`<h1>Page ${id}</h1>`;
  }

  @HttpPost('pages/<id:int>')
  edit({ id }: { id: number }): Promise<void> {
    return this.context.services.get(Cache).evict(`page:${id}`);
  }

  @HttpGet('stream/<count:int>')
  streamed({ count }: { count: number }): Result {
    this.context.services.get(UnitOfWork);
    return stream(chunks(count));
  }

  @HttpPost('covers', { body: z.object({ cover: z.file() }), limits: { files: 1 } })
  upload(_: object, { cover }: { cover: File }): object {
    return { size: cover.size };
  }

  @HttpGet('fail')
  fail(): never {
    throw new Error('Meant to fail.');
  }
}

function note({ err, action }: Record<string, unknown>, message: string): void {
  if (action !== 'SoakController.fail' && faults.size < 10) faults.add(`${message}: ${String(err)}`);
}

const app = createApp({
  controllers: [SoakController],
  services: [scoped(UnitOfWork)],
  // The cache is small so that it is full, and evicting, before the first measurement.
  plugins: [accessLog(), outputCache({ store: memoryStore({ maxSize: 1024 * 1024 }) })],
  logger: { error: note, warn: note, info() {} },
});
const server = await serve(app, { port: 0 });

async function holdings(): Promise<Holdings> {
  // Some memory is let go only by a finalizer, after a first collection.
  for (let round = 0; round < 3; round++) await sleep(200, gc!());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const count = (kind: string): number => process.getActiveResourcesInfo().filter((each) => each === kind).length;
  const [sockets, timers] = [count('TCPSocketWrap'), count('Timeout')];
  return { heap: heapUsed, buffers: arrayBuffers, sockets, timers, streams, scopes, faults: [...faults] };
}

process.on('message', () => void holdings().then((now) => process.send!(now)));
process.once('disconnect', () => void server.close());
process.send!(server.url);
