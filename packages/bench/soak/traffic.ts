import { connect } from 'node:net';
import { Pool } from 'undici';

const JSON_TYPE = { 'content-type': 'application/json' };
const UPLOAD_TYPE = { 'content-type': 'multipart/form-data; boundary=x' };
/** Large enough to go to disk. */
const UPLOAD_START = `--x\r\nContent-Disposition: form-data; name="cover"; filename="a.png"\r\n\r\n${'a'.repeat(100_000)}`;

const head = (line: string, fields: Record<string, string | number> = {}): string =>
  [`${line} HTTP/1.1`, 'host: soak.test', ...Object.entries(fields).map((field) => field.join(': ')), '', ''].join(
    '\r\n',
  );

/** Sends request number `n`, and throws where the answer is wrong. */
type Send = (n: number) => Promise<void>;

function expectStatus(what: string, got: number, wanted: number): void {
  if (got !== wanted) throw new Error(`${what.slice(0, 60)} was answered with ${got}, not ${wanted}.`);
}

/** A mix of requests to a server on loopback, which repeats after a thousand. */
export function traffic(url: string, connections: number): { send: Send; close: () => Promise<void> } {
  const pool = new Pool(url, { connections });

  const ordinary =
    (status: number, path: (n: number) => string, body?: string, headers = JSON_TYPE): Send =>
    async (n) => {
      const answer = await pool.request({
        path: path(n),
        method: body === undefined ? 'GET' : 'POST',
        body: body ?? null,
        headers,
      });
      await answer.body.dump();
      expectStatus(path(n), answer.statusCode, status);
    };

  /** On a socket of its own. With no status to wait for, the client leaves, by a reset and by a close in turn. */
  const raw =
    (text: string, status?: number): Send =>
    async (n) => {
      const socket = connect(Number(new URL(url).port), '127.0.0.1');
      let answer = '';
      socket.on('data', (data) => (answer += data.toString('latin1'))).on('error', () => {});
      socket.write(text, () => {
        if (status === undefined)
          setTimeout(() => (n % 2000 < 1000 ? socket.resetAndDestroy() : socket.destroy()), n % 7);
      });
      await new Promise((closed) => socket.once('close', closed));
      if (status !== undefined) expectStatus(text, Number(answer.split(' ')[1]), status);
    };

  const shares: [number, Send][] = [
    [500, ordinary(200, (n) => `/books/${n}/`)],
    [150, ordinary(200, () => '/books/', '{"title":"Emma"}')],
    [100, ordinary(200, (n) => `/pages/${n % 50}/`)],
    [100, ordinary(200, (n) => `/pages/${n}/`)],
    [10, ordinary(204, (n) => `/pages/${n % 50}/`, '')],
    [10, ordinary(200, () => '/stream/3/')],
    [2, ordinary(200, () => '/covers/', `${UPLOAD_START}\r\n--x--\r\n`, UPLOAD_TYPE)],
    [50, ordinary(404, (n) => `/nothing/${n}/`)],
    [10, ordinary(500, () => '/fail/')],
    [20, ordinary(400, () => '/books/%zz/')],
    [20, ordinary(400, () => '/books/', '{"title":')],
    [2, ordinary(400, () => '/covers/', UPLOAD_START, UPLOAD_TYPE)],
    [4, raw('nonsense\r\n\r\n', 400)],
    [3, raw(`${head('POST /books/', { ...JSON_TYPE, 'transfer-encoding': 'chunked' })}zz\r\n`, 400)],
    [3, raw(`${head('POST /books/', { ...JSON_TYPE, 'content-length': 9_000_000 })}{`, 413)],
    [2, raw(head('GET /', { big: 'a'.repeat(50_000) }), 431)],
    [3, raw('GET /books/1/ HT')],
    [4, raw(`${head('POST /books/', { ...JSON_TYPE, 'content-length': 100 })}{`)],
    [5, raw(head('GET /stream/1000000/') + head('GET /books/1/'))],
    [2, raw(head('POST /covers/', { ...UPLOAD_TYPE, 'content-length': 200_000 }) + UPLOAD_START)],
  ];
  const mix = shares.flatMap(([share, send]) => Array.from({ length: share }, () => send));
  // A step that shares no factor with the length visits every entry, and spreads each kind out.
  return { send: (n) => mix[(n * 383) % mix.length]!(n), close: () => pool.close() };
}
