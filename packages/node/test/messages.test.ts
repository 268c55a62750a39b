import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, HttpGet, HttpPost, UseFilters, filter, status, stream, text } from 'fingerpost';
import { describe, expect, it } from 'vitest';
import { Wire, eventually, get, post, serveRules } from './support/wire.js';

const PROBLEM = 'application/problem+json';

async function* pieces(...chunks) {
  yield* chunks;
}

class MoreController extends Controller {
  @HttpPost('private', { body: 'text' })
  @UseFilters(filter('authorization', () => status(401)))
  guarded() {}

  @HttpPost('first-chunk', { body: 'stream', limits: { body: 100_000_000 } })
  async firstChunk(_, body) {
    await body[Symbol.asyncIterator]().next();
    return 'enough';
  }

  @HttpGet('sized/<length>')
  sized({ length }) {
    return stream(pieces('é', 'abc'), { headers: { 'content-length': length } });
  }

  @HttpGet('big')
  big() {
    return 'é'.repeat(500_000);
  }

  @HttpGet('empty')
  empty() {
    return '';
  }

  @HttpGet('framed')
  framed() {
    return text('héllo', { headers: { 'content-length': 1, 'transfer-encoding': 'chunked' } });
  }

  @HttpGet('interim')
  interim() {
    return status(103);
  }
}

const start = (limits = {}) => serveRules(limits, { controllers: [MoreController] });

describe('a faulty request', () => {
  it.each([
    ['no Host', 'GET /books/1 HTTP/1.1\r\n\r\n', 400],
    ['an empty Host', 'GET /books/1 HTTP/1.1\r\nHost:\r\n\r\n', 400],
    ['a Host with a path', 'GET /books/1 HTTP/1.1\r\nHost: app.test/x\r\n\r\n', 400],
    ['a Host with a bad port', 'GET /books/1 HTTP/1.1\r\nHost: app.test:99999\r\n\r\n', 400],
    ['the same Host twice', get('/books/1', 'hOsT: app.test\r\n'), 400],
    ['another scheme', get('ftp://app.test/books/1'), 400],
    ['an absolute form with no host', get('http:///books/1'), 400],
    ['an absolute form with a dot segment', get('http://app.test/a/../books/1'), 400],
    ['a relative target', get('books/1'), 400],
    ['GET *', get('*'), 400],
    ['a dot segment behind an encoded slash', get('/files/a%2F%2e.%2fb'), 400],
    ['CONNECT', get('app.test:443', '', 'CONNECT'), 400],
    ['a folded header', get('/books/1', 'X-A: 1\r\n 2\r\n'), 400],
    ['a space before the colon', get('/books/1', 'X-A : 1\r\n'), 400],
    ['two lengths', post('/echo', 2, 'Content-Length: 3\r\n'), 400],
    ['a coding that is not chunked', get('/echo', 'Transfer-Encoding: gzip\r\n', 'POST'), 400],
    ['a coding beside chunked', get('/echo', 'Transfer-Encoding: gzip, chunked\r\n', 'POST'), 501],
    ['chunks in HTTP/1.0', 'POST /echo HTTP/1.0\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n', 400],
    ['HTTP/2.0 in text', 'GET /books/1 HTTP/2.0\r\nHost: app.test\r\n\r\n', 505],
    ['another expectation', get('/books/1', 'Expect: miracles\r\n'), 417],
    ['101 headers', get('/books/1', 'a: 1\r\n'.repeat(100)), 431],
    ['33 KiB of headers', get('/books/1', `a: ${'a'.repeat(33 * 1024)}\r\n`), 431],
    ['a target of 50 kB', get(`/${'a'.repeat(50_000)}`), 414],
    ['a target of 1 MB', get(`/${'a'.repeat(1_000_000)}`), 414],
    ['a header of 1 MB', get('/', `a: ${'a'.repeat(1_000_000)}\r\n`), 431],
  ])('with %s is a problem', async (_, request, status) => {
    const { send, app } = await start();
    const response = await send(request).response();
    expect(response).toMatchObject({ status, headers: { 'content-type': PROBLEM }, complete: true });
    expect(JSON.parse(response.body)).toMatchObject({ status, detail: expect.any(String) });
    expect(app.log).toEqual([]);
  });

  it.each([
    [414, get(`/${'a'.repeat(3000)}`)],
    [431, get('/', `a: ${'a'.repeat(3000)}\r\n`)],
    [431, `GET / HTTP/1.1\r\na: ${'a'.repeat(3000)}`],
  ])('that overflows in small packets is a %i', async (status, request) => {
    const wire = (await start({ target: 500, headers: 500 })).send('');
    for (let at = 0; at < request.length; at += 400) {
      wire.send(request.slice(at, at + 400));
      await sleep(5);
    }
    expect((await wire.response()).status).toBe(status);
  });

  it('is answered after the good ones before it', async () => {
    const wire = await (await start()).send(`${get('/slow')}${get('/books/1')}nonsense\r\n\r\n`).ended();
    expect(wire.statuses).toEqual([200, 200, 400]);
  });

  it('gets one answer where its body turns out bad after it', async () => {
    const wire = (await start()).send(post('/nope', 'chunked'));
    await wire.response();
    expect((await wire.send('zz\r\n').ended()).statuses).toEqual([404]);
  });
});

describe('a request at a limit', () => {
  it.each([
    ['100 headers', get('/books/1', 'a: 1\r\n'.repeat(99)), 200],
    ['a full target and nearly full headers', get(`/files/${'a'.repeat(8185)}`, `a: ${'a'.repeat(32_700)}\r\n`), 200],
    ['OPTIONS *', get('*', '', 'OPTIONS'), 204],
    ['an Upgrade, which is ignored', get('/books/1', 'Connection: Upgrade\r\nUpgrade: websocket\r\n'), 200],
    ['an Upgrade and a body', `${post('/echo', 2, 'Connection: Upgrade\r\nUpgrade: h2c\r\n')}{}`, 200],
    ['dots that are no segment', get('/files/a..%2F..b%2F...'), 200],
    ['a chunked body with a trailer', `${post('/echo', 'chunked')}1\r\n{\r\n1\r\n}\r\n0\r\nX-A: 1\r\n\r\n`, 200],
  ])('is served: %s', async (_, request, status) => {
    expect((await (await start()).send(request).response()).status).toBe(status);
  });
});

describe('Expect: 100-continue', () => {
  it('invites the body that an action reads', async () => {
    const wire = (await start()).send(post('/echo', 7, 'Expect: 100-Continue\r\n'));
    await eventually(() => expect(wire.statuses).toEqual([100]));
    expect((await wire.send('{"a":1}').response()).body).toBe('{"body":{"a":1}}');
    expect((await wire.send(get('/books/1')).response(1)).status).toBe(200);
  });

  it.each([
    ['/nope', 404],
    ['/private', 401],
    ['/books/1', 405],
  ])('invites nothing for %s', async (path, status) => {
    const wire = await (await start()).send(post(path, 7, 'Expect: 100-continue\r\n')).ended();
    expect(wire.statuses).toEqual([status]);
  });

  it('is ignored in HTTP/1.0', async () => {
    const wire = (await start()).send(post('/echo', 2, 'Expect: 100-continue\r\n').replace('1.1', '1.0'));
    await sleep(50);
    expect((await wire.send('{}').ended()).statuses).toEqual([200]);
  });
});

describe('a body', () => {
  it('that is small and unread leaves the connection usable', async () => {
    const wire = (await start()).send(post('/nope', 50_000) + 'a'.repeat(50_000) + get('/books/1'));
    await wire.response(1);
    expect(wire.statuses).toEqual([404, 200]);
  });

  it.each([
    ['/echo', 413],
    ['/nope', 404],
    ['/first-chunk', 200],
  ])('that is refused at %s can be sent to its end before the answer is read', async (path, status) => {
    const { server } = await start();
    const wire = new Wire(server.url, { allowHalfOpen: true });
    wire.socket.pause();
    const failure = await new Promise((sent) => wire.send(post(path, 30e6)).socket.write(Buffer.alloc(30e6), sent));
    expect(failure).toBeFalsy();
    wire.socket.resume();
    expect(await wire.response()).toMatchObject({ status, headers: { connection: 'close' } });
  });

  it('that is cut short never reaches the action', async () => {
    const { send, state, server, app } = await start();
    const halfClosed = send(`${post('/echo', 100)}{}`);
    halfClosed.socket.end();
    const reset = send(`${post('/echo', 100)}{}`);
    await sleep(50);
    reset.socket.resetAndDestroy();
    expect((await halfClosed.response()).status).toBe(400);
    await server.close();
    expect([state.echo, app.log]).toEqual([0, []]);
  });

  it('may come in pieces, and after its headers', async () => {
    const wire = (await start()).send(post('/echo', 8));
    for (const piece of ['"caf\xc3', '\xa9s', '"']) await sleep(20, wire.send(piece));
    expect((await wire.response()).body).toBe('{"body":"cafés"}');
  });
});

describe('pipelined requests', () => {
  it('take effect in order', async () => {
    const wire = (await start()).send(`${get('/slow')}${post('/echo', 2)}{}${get('/state')}`);
    expect(JSON.parse((await wire.response(2)).body).echo).toBe(1);
    expect(wire.responses[0].body).toBe('{"slow":true}');
  });

  it('are not run behind one that closes the connection', async () => {
    const { send, state } = await start();
    const wire = await send(`${get('/books/1', 'Host: twice\r\n')}${post('/echo', 2)}{}`).ended();
    expect([wire.statuses, state.echo]).toEqual([[400], 0]);
  });

  it('are served by the hundred, and refused by the thousand', async () => {
    const { send } = await start();
    expect((await send(get('/books/1').repeat(500)).response(499)).status).toBe(200);
    expect((await send(get('/stream/long') + get('/books/1').repeat(2000)).ended()).statuses.length).toBeLessThan(2);
  });
});

describe('a response', () => {
  it('is framed by the server, whatever the action says', async () => {
    const { headers, body } = await (await start()).send(get('/framed')).response();
    expect([headers['content-length'], headers['transfer-encoding'], body]).toEqual(['6', undefined, 'héllo']);
  });

  it('has no body or length with a 204', async () => {
    const wire = (await start()).send(get('/nocontent') + get('/books/1'));
    await wire.response(1);
    expect(wire.statuses).toEqual([204, 200]);
    expect(wire.responses[0].headers).not.toHaveProperty('content-length');
  });

  it('may be empty', async () => {
    const wire = (await start()).send(get('/empty').repeat(2));
    expect(await wire.response(1)).toMatchObject({ status: 200, body: '', headers: { 'content-length': '0' } });
  });

  it('cannot have an interim status', async () => {
    expect((await (await start()).send(get('/interim')).response()).status).toBe(500);
  });

  it('that is large arrives whole', async () => {
    expect((await (await start()).send(get('/big')).response()).body).toBe('é'.repeat(500_000));
  });
});

describe('a stream', () => {
  it('is released when the client leaves, with nothing logged', async () => {
    const { send, state, app } = await start();
    const wire = send(get('/stream/long'));
    await eventually(() => expect(wire.text).toContain('chunk2'));
    wire.socket.destroy();
    await eventually(() => expect(state.open).toBe(0));
    expect(app.log).toEqual([]);
  });

  it('is never read for HEAD', async () => {
    const { send, state } = await start();
    expect((await send(get('/stream/long', '', 'HEAD')).response()).status).toBe(200);
    expect(state.open).toBe(0);
  });

  it('ends with the connection in HTTP/1.0, and with a reset on a fault', async () => {
    const { send, app } = await start();
    const whole = await send('GET /stream/ok HTTP/1.0\r\nConnection: keep-alive\r\n\r\n').response();
    expect(whole).toMatchObject({ body: 'chunk1\nchunk2\nchunk3\n', complete: true });
    expect((await send('GET /stream/error HTTP/1.0\r\n\r\n').ended()).error?.code).toBe('ECONNRESET');
    expect(app.log).toMatchObject([{ fields: { action: 'RulesController.streams' } }]);
  });

  it.each([4, 6])('that does not have its length of %i is cut short and logged', async (length) => {
    const { send, app } = await start();
    expect((await send(get('/sized/5')).response()).body).toBe('éabc');
    const wire = await send(get(`/sized/${length}`) + get('/books/1')).ended();
    expect(wire.responses).toMatchObject([{ status: 200, complete: false }]);
    expect(app.log).toMatchObject([{ fields: { err: { code: 'wrong-content-length' } } }]);
  });

  it('gathers no listeners however long it is', async () => {
    let response;
    const { server } = await serveRules({}, {}, { middleware: [(_, given, next) => ((response = given), next())] });
    let size = 0;
    let most = 0;
    for await (const chunk of (await fetch(`${server.url}/stream/big`)).body) {
      size += chunk.length;
      most = Math.max(most, response.listenerCount('drain') + response.listenerCount('close'));
    }
    expect(size).toBe(64 * 1024 * 1024);
    expect(most).toBeLessThan(4);
  });
});
