import assert from 'node:assert/strict';
import { type Request, Server, requireLoadTools } from '../harness/server.js';
import { routesModule } from '../harness/sources.js';
import { NEW_BOOK, TOKEN, booksOf } from '../shop.js';
import { type WorkloadRequest, githubRoutes, requestsFor } from '../workload.js';

/** What a server is asked, and how its answers are checked. */
export interface Scenario {
  /** The contestant's file, and its environment. */
  program(contestant: string): [file: string, env: Record<string, string>];
  requests(server: Server): readonly Request[] | Promise<readonly Request[]>;
  /** Checks the answer to one of `requests`. */
  check(server: Server, request: Request, contestant: string): Promise<void>;
  /** Checks that what must be refused is, so that no contestant wins by leaving a check out. */
  checkRefusals?(server: Server): Promise<void>;
  /** How many clients ask at once, where it is not the usual number. */
  readonly connections?: number;
}

const VARIANTS = 2000;
/** Ten for each of 1,014 routes, or one for each of 10,140. */
const GITHUB_REQUESTS = 10_140;

/** Every route of GitHub's API answers with its values. `folder` has the contestants of Node or of Bun. */
export function githubScenario(copies: number, folder: 'servers' | 'bun' = 'servers'): Scenario {
  let requests: WorkloadRequest[] | undefined;
  return {
    program: (contestant) => [`${folder}/${contestant.replace('-legacy', '')}`, routesModule(contestant, copies)],
    requests: () => (requests ??= requestsFor(githubRoutes(copies), GITHUB_REQUESTS)),
    async check(server, request, contestant) {
      const { status, headers, body } = await server.send(request);
      const place = `${contestant} at ${request.method} ${request.path}`;
      // NestJS answers a POST with 201.
      assert.ok(status === 200 || status === 201, `${place} gave ${status}`);
      assert.match(headers['content-type'] ?? '', /^application\/json/, place);
      if (contestant !== 'bare') assert.deepEqual(JSON.parse(body), (request as WorkloadRequest).values, place);
    },
  };
}

function postTo(shop: number, book: object, authorization?: string): Request {
  const headers = { 'content-type': 'application/json', ...(authorization && { authorization }) };
  return { method: 'POST', path: `/shops/s${shop}/books`, headers, body: JSON.stringify(book) };
}

export const postScenario: Scenario = {
  program: (contestant) => [`servers/${contestant}-post`, {}],
  requests: () => Array.from({ length: VARIANTS }, (_, shop) => postTo(shop, NEW_BOOK, TOKEN)),
  async check(server, request) {
    const { status, headers, body } = await server.send(request);
    // The id is always 1 only if each request gets a service of its own.
    const book = { id: 1, shop: request.path.split('/')[2], ...NEW_BOOK };
    assert.deepEqual([status, headers['cache-control'], JSON.parse(body)], [200, 'no-store', book]);
  },
  async checkRefusals(server) {
    const statusOf = async (book: object, token?: string): Promise<number> =>
      (await server.send(postTo(0, book, token))).status;
    assert.equal(await statusOf({ ...NEW_BOOK, year: 'soon' }, TOKEN), 400);
    assert.equal(await statusOf(NEW_BOOK), 401);
    assert.equal(await statusOf(NEW_BOOK, 'Bearer guest-token'), 403);
  },
};

export const pageScenario: Scenario = {
  program: (contestant) => [`servers/${contestant}-page`, {}],
  requests: () => Array.from({ length: VARIANTS }, (_, shelf) => ({ method: 'GET', path: `/shelves/${shelf}` })),
  async check(server, request) {
    const shelf = Number(request.path.split('/')[2]);
    const rows = booksOf(shelf).map(({ id, title, author }) => {
      const escaped = title.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
      return `<tr><td><a href="/books/${id}/">${escaped}</a></td><td>${author}</td></tr>`;
    });
    const page = `<!doctype html><title>Shelf ${shelf}</title><table>${rows.join('')}</table>`;
    const { status, headers, body } = await server.send(request);
    assert.deepEqual([status, headers['content-type'], body], [200, 'text/html; charset=utf-8', page]);
  },
};

/** The same page, written in JSX. */
export const jsxScenario: Scenario = { ...pageScenario, program: (contestant) => [`servers/${contestant}-jsx`, {}] };

const VISITORS = 500;

/** Each visitor has put a book in a basket, and asks for the basket with the session's cookie. */
export const guardsScenario: Scenario = {
  program: (contestant) => [`servers/${contestant}-guards`, {}],
  async requests(server) {
    const requests: Request[] = [];
    for (let book = 0; book < VISITORS; book++) {
      const { headers } = await server.send({ method: 'POST', path: `/basket/${book}` });
      const cookie = headers['set-cookie']![0]!.split(';')[0]!;
      requests.push({ method: 'GET', path: `/shops/${book}/basket`, headers: { cookie } });
    }
    return requests;
  },
  async check(server, request) {
    const { status, headers, body } = await server.send(request);
    const shop = request.path.split('/')[2];
    assert.deepEqual([status, JSON.parse(body)], [200, { shop, books: [Number(shop)] }]);
    assert.match(String(headers['content-security-policy']), /default-src 'self'/);
    assert.equal(headers['x-content-type-options'], 'nosniff');
    assert.ok(headers['ratelimit'] ?? headers['x-ratelimit-remaining'], 'The request was not counted.');
  },
  async checkRefusals(server) {
    const { body } = await server.send({ method: 'GET', path: '/shops/1/basket' });
    assert.deepEqual(JSON.parse(body), { shop: '1', books: [] });
    const statuses: number[] = [];
    while (statuses.length < 2) statuses.push((await server.send({ method: 'GET', path: '/once' })).status);
    assert.deepEqual(statuses, [200, 429]);
  },
};

/** Fingerpost beside itself. The route with `returns` has a field to cut from every book, and both give the same answer. */
export const returnsScenario = (books: number): Scenario => ({
  program: (contestant) => [
    'servers/fingerpost-returns',
    { BENCH_RETURNS: String(contestant === 'fingerpost'), BENCH_BOOKS: String(books) },
  ],
  requests: (server) => pageScenario.requests(server),
  async check(server, request) {
    const shelf = Number(request.path.split('/')[2]);
    const { status, body } = await server.send(request);
    assert.deepEqual([status, JSON.parse(body)], [200, { shelf, books: booksOf(shelf).slice(0, books) }]);
  },
});

/** Enough, in the scattered order of the requests, to ask each of 1,014 routes. */
const QUICK_CHECKS = 1014;
const CHECKERS = 8;
const ROUND_SECONDS = 2;

/** A server whose answers are right, and a function that puts it under load for one round. */
export async function checkedServer(
  scenario: Scenario,
  contestant: string,
  quick: boolean,
): Promise<[Server, () => Promise<number>]> {
  requireLoadTools();
  const server = await Server.start(...scenario.program(contestant));
  try {
    const requests = await scenario.requests(server);
    const unchecked = requests.slice(0, quick ? QUICK_CHECKS : undefined).values();
    const checker = async (): Promise<void> => {
      for (const request of unchecked) await scenario.check(server, request, contestant);
    };
    await Promise.all(Array.from({ length: CHECKERS }, checker));
    await scenario.checkRefusals?.(server);
    const file = server.saveRequests(contestant, requests);
    return [server, () => server.load(file, ROUND_SECONDS, scenario.connections)];
  } catch (error) {
    await server.stop();
    throw error;
  }
}
