// Requests that arrive together start together. None may notice the others, or be lost while it waits.
import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { connect } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { HttpGet } from 'fingerpost';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Wire, get, serveRules } from './support/wire.js';

const storage = new AsyncLocalStorage();

class StoreController {
  @HttpGet('store/<id>')
  async store() {
    const before = storage.getStore();
    await Promise.resolve();
    return [before, storage.getStore()];
  }

  @HttpGet('now')
  now() {
    return 'answered';
  }
}
const controllers = [StoreController];

test('each request keeps the AsyncLocalStorage values that it arrived with', async () => {
  // This is where a tracing agent starts a request's span, before the server's own listener is called.
  const enter = ({ request }) => storage.enterWith(request.url);
  subscribe('http.server.request.start', enter);
  onTestFinished(() => void unsubscribe('http.server.request.start', enter));
  const { server } = await serveRules({}, { controllers });
  const wires = Array.from({ length: 20 }, () => new Wire(server.url).send(get('/now')));
  await Promise.all(wires.map((wire) => wire.response()));

  for (const [id, wire] of wires.entries()) wire.send(get(`/store/${id}`));
  for (const [id, wire] of wires.entries())
    expect(JSON.parse((await wire.response(1)).body)).toEqual([`/store/${id}`, `/store/${id}`]);
});

test.each(['TCP', 'TLS'])('a client that ends its side with the request is answered, over %s', async (kind) => {
  const psk = Buffer.alloc(32, 1);
  const tls = kind === 'TLS' ? { pskCallback: () => psk, ciphers: 'PSK+HIGH' } : undefined;
  const { server } = await serveRules({}, { controllers }, { tls });
  const to = { host: '127.0.0.1', port: Number(new URL(server.url).port), allowHalfOpen: true };
  const secrets = { ciphers: 'PSK+HIGH', pskCallback: () => ({ psk, identity: 'test' }) };
  const socket = tls ? connectTls({ ...to, ...secrets, checkServerIdentity: () => undefined }) : connect(to);
  await once(socket, tls ? 'secureConnect' : 'connect');
  const wire = new Wire(socket);
  socket.end(get('/now'));
  expect((await wire.response()).body).toBe('answered');
});

test('a test that fakes the timers still gets its answers', async () => {
  const { server } = await serveRules({}, { controllers });
  vi.useFakeTimers({ toFake: ['setImmediate'] });
  onTestFinished(() => void vi.useRealTimers());
  const [answer] = await once(new Wire(server.url).send(get('/now')).socket, 'data');
  expect(answer).toContain('answered');
});
