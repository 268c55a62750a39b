import { readFileSync } from 'node:fs';
import { runInThisContext } from 'node:vm';
import { transform } from 'esbuild';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { MutationObserver, QueryClient, QueryObserver } from '@tanstack/query-core';
import * as fp from 'fingerpost';
import { createClient } from 'fingerpost/client';
import { serve } from 'fingerpost/node';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';

const {
  ApiVersion,
  Authorize,
  Controller,
  HttpDelete,
  HttpGet,
  HttpPost,
  HttpPut,
  Route,
  RoutePrefix,
  clientRoutes,
  createApp,
  typedClient,
} = fp;

const NewUser = z.object({ name: z.string().min(1), born: z.date().optional(), points: z.bigint().optional() });
const Album = z.object({
  title: z.string(),
  at: z.date(),
  tags: z.array(z.string()),
  photos: z.array(z.object({ rank: z.int(), file: z.file() })),
});

@RoutePrefix('users')
class Users extends Controller {
  @HttpGet('<id:long>') show({ id }) {
    return id === 0n ? fp.notFound('No such user.') : { id, joined: new Date(0) };
  }
  @HttpGet('', { query: z.object({ ids: z.array(z.int()), near: z.object({ city: z.string() }) }) }) search(values) {
    return values;
  }
  @HttpPost('', { body: NewUser }) add(_, user) {
    if (user.name === 'taken') return fp.json({ suggestion: 'taken2' }, { status: 409 });
    return fp.created('/users/1/', { ...user, types: [user.born instanceof Date, typeof user.points] });
  }
  @HttpPost('albums', { body: Album, limits: { files: 2 } }) async album(_, { photos, ...rest }) {
    return {
      ...rest,
      photos: await Promise.all(photos.map(async ({ rank, file }) => [rank, file.name, await file.text()])),
    };
  }
  @HttpGet('form') @HttpPost('form', { body: NewUser.optional() }) form() {
    return { method: this.request.method };
  }
  @Route('any') any() {
    return { method: this.request.method };
  }
  @HttpPut('text', { body: 'text' }) text(_, body) {
    return body.toUpperCase();
  }
  @HttpPut('bytes', { body: 'bytes' }) bytes(_, body) {
    return body.toReversed();
  }
  @HttpPut('stream', { body: 'stream' }) stream(_, body) {
    return new Response(body).text();
  }
  @HttpDelete('<id:int>') remove() {}
  @HttpPost('jobs') job() {
    return fp.status(202);
  }
  @HttpGet('headers') headers() {
    return { token: this.request.header('x-token'), trace: this.request.header('x-trace') };
  }
  @HttpGet('slow') slow() {
    return once(this.context.signal, 'abort').then(() => undefined);
  }
  helper() {}
}
class Secrets {
  @HttpGet('hidden-path') show() {}
}

function open(controllers, options = {}, clientOptions = {}, pluginOptions = {}) {
  const plugins = [typedClient(controllers, pluginOptions), ...(options.plugins ?? [])];
  const app = createApp({ controllers: Object.values(controllers), ...options, plugins });
  onTestFinished(() => app.close());
  const fetch = vi.fn(app.fetch);
  return { app, fetch, client: createClient({ fetch, ...clientOptions }) };
}

describe.each(['a socket', 'app.fetch'])('through %s', (way) => {
  const app = createApp({
    controllers: [Users, Secrets],
    plugins: [typedClient({ users: Users })],
    urls: { basePath: '/shop' },
    errorFormat: {
      schema: z.object({ message: z.string() }),
      write: ({ title }) => ({ status: 200, body: { message: title } }),
    },
  });
  let server, users;
  beforeAll(async () => {
    server = way === 'a socket' ? await serve(app, { port: 0 }) : undefined;
    const where = server ? { baseUrl: new URL('/shop/', server.url) } : { baseUrl: '/shop', fetch: app.fetch };
    ({ users } = createClient({ ...where, headers: async () => ({ 'x-token': 'common', 'x-trace': 'common' }) }));
  });
  afterAll(() => (server ?? app).close());

  test('data comes as it is on the wire', async () => {
    const answer = await users.show({ id: 2n ** 62n });
    expect(answer).toEqual({
      ok: true,
      status: 200,
      data: { id: '4611686018427387904', joined: '1970-01-01T00:00:00.000Z' },
      response: expect.any(Response),
    });
    const values = { ids: [1, 2], near: { city: 'a&b=c' } };
    expect((await users.search(values)).data).toEqual(values);
  });

  test('a body may hold dates and bigints', async () => {
    const answer = await users.add({}, { name: 'a', born: new Date(0), points: 5n });
    expect(answer).toMatchObject({ status: 201, data: { points: '5', types: [true, 'bigint'] } });
  });

  test('a body with files goes as multipart, at any depth', async () => {
    const photos = [1, 2].map((rank) => ({ rank, file: new File([`photo ${rank}`], `${rank}.png`) }));
    const answer = await users.album(
      {},
      { title: 'Sea', at: new Date(0), tags: ['a', 'b'], photos },
      { headers: { 'content-type': 'application/json' } },
    );
    expect(answer.data).toEqual({
      title: 'Sea',
      at: '1970-01-01T00:00:00.000Z',
      tags: ['a', 'b'],
      photos: [
        [1, '1.png', 'photo 1'],
        [2, '2.png', 'photo 2'],
      ],
    });
  });

  test('raw bodies go as they are, and text, bytes and nothing come back', async () => {
    expect((await users.text({}, 'grün')).data).toBe('GRÜN');
    expect(await (await users.bytes({}, Uint8Array.of(97, 98))).data.text()).toBe('ba');
    expect((await users.stream({}, new Blob(['flow']).stream())).data).toBe('flow');
    expect(await users.remove({ id: 1 })).toMatchObject({ ok: true, status: 204, data: undefined });
    expect(await users.job()).toMatchObject({ ok: true, status: 202, data: undefined });
  });

  test('an error is a problem, whatever the errorFormat', async () => {
    expect(await users.show({ id: 0n })).toMatchObject({
      ok: false,
      status: 404,
      problem: { detail: 'No such user.' },
    });
    expect(await users.add({}, { name: '' })).toMatchObject({
      status: 400,
      problem: { errors: { name: [expect.any(String)] } },
    });
    expect(await users.add({}, { name: 'taken' })).toMatchObject({
      ok: false,
      data: { suggestion: 'taken2' },
      problem: { status: 409 },
    });
  });

  test('the method is GET where a route takes it, unless there is a body or an option', async () => {
    const answers = await Promise.all([
      users.form(),
      users.form({}, { name: 'a' }),
      users.form({}, undefined, { method: 'post' }),
      users.any(),
      users.any({}, {}),
    ]);
    expect(answers.map(({ data }) => data.method)).toEqual(['GET', 'POST', 'POST', 'GET', 'POST']);
    await expect(users.form({}, undefined, { method: 'PUT' })).rejects.toMatchObject({ code: 'bad-link-method' });
  });

  test("a call's headers replace the client's", async () => {
    expect((await users.headers({}, undefined, { headers: { 'X-Trace': 'own' } })).data).toEqual({
      token: 'common',
      trace: 'own',
    });
  });

  test('an aborted call rejects', async () => {
    await expect(users.slow({}, undefined, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test('a call that cannot be made rejects, and says why', async () => {
    await expect(users.remove({ id: 1.5 })).rejects.toThrow(
      'No URL for users.remove (users/<id:int>): "id" cannot be 1.5.',
    );
    await expect(users.remove()).rejects.toMatchObject({ name: 'ClientError', code: 'missing-link-value' });
    await expect(users.helper()).rejects.toMatchObject({ code: 'unknown-action' });
  });
});

describe('the templates', () => {
  test('are fetched once, and are those of the named controllers alone', async () => {
    const { app, client, fetch } = open({ users: Users }, { controllers: [Users, Secrets] });
    await Promise.all([client.users.any(), client.users.any()]);
    await client.users.any();
    expect(fetch.mock.calls.map(([{ url }]) => new URL(url).pathname)).toEqual([
      '/client-routes.json',
      ...Array(3).fill('/users/any/'),
    ]);
    expect(await (await app.fetch(new Request('http://localhost/client-routes.json'))).text()).not.toContain(
      'hidden-path',
    );
  });

  test('are not fetched where they are given, and then bring the base path', async () => {
    const { app, fetch } = open({ users: Users }, { urls: { basePath: '/shop' } }, {}, { path: false });
    expect((await createClient({ fetch, routes: clientRoutes(app) }).users.any()).ok).toBe(true);
    expect(fetch.mock.calls.map(([{ url }]) => url)).toEqual(['http://localhost/shop/users/any/']);
    await expect(createClient({ fetch }).users.any()).rejects.toMatchObject({ code: 'no-client-routes' });
  });

  test('that were saved in format 1 still work, and another format is refused', async () => {
    const id = { name: 'id', rules: [{ pattern: ['^[+-]?\\d+$'], min: -2147483648, max: 2147483647 }] };
    const remove = [{ template: 'users/<id:int>', methods: ['DELETE'], rank: 0, path: [['users'], [id]] }];
    const routes = { formatVersion: 1, basePath: '', trailingSlash: true, controllers: { users: { remove } } };
    expect((await open({ users: Users }, {}, { routes }).client.users.remove({ id: 7 })).status).toBe(204);
    expect(() => createClient({ fetch, routes: { ...routes, formatVersion: 2 } })).toThrow('have format 2');
    expect(() => createClient({ fetch, routes: {} })).toThrow('fingerpost client');
  });

  test('of several clients each have a path and access rules of their own', async () => {
    const admin = typedClient({ secrets: Secrets }, { path: 'admin/routes.json', decorators: [Authorize()] });
    const signIn = fp.authentication({
      authenticate: ({ request }) => (request.header('authorization') ? { name: 'root' } : undefined),
    });
    const { app, client, fetch } = open({ users: Users }, { controllers: [Users, Secrets], plugins: [admin, signIn] });
    const headers = {};
    const { secrets } = createClient({ fetch, routes: 'admin/routes.json', headers });
    expect(await secrets.show()).toMatchObject({ ok: false, status: 401 });
    headers.authorization = 'Bearer yes';
    expect([(await secrets.show()).status, (await client.users.any()).status]).toEqual([204, 200]);
    expect(Object.keys(clientRoutes(app, { path: 'admin/routes.json' }).controllers)).toEqual(['secrets']);
    expect(() => clientRoutes(app)).toThrow('client-routes.json, admin/routes.json');
  });

  test('stay out of the OpenAPI document', async () => {
    const { app } = open({ secrets: Secrets }, { plugins: [fp.openApi({ include: () => true })] });
    expect(Object.keys((await fp.openApiDocument(app)).paths)).toEqual(['/hidden-path/']);
  });
});

describe('what is not the app', () => {
  const routes = clientRoutes(createApp({ controllers: [Users], plugins: [typedClient({ users: Users })] }));

  async function proxy(answer) {
    const server = createServer((_, response) => answer(response)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    return `http://127.0.0.1:${server.address().port}`;
  }

  test.each([
    [502, 'text/html', '<h1>Bad gateway</h1>'],
    [200, 'text/html', '<h1>Sign in to this network</h1>'],
    [503, 'text/plain', 'no healthy upstream'],
    [200, 'application/json', '{"cut'],
    [500, 'application/problem+json', 'null'],
  ])('a %i of %s is a failure, also in place of the templates', async (status, type, body) => {
    const baseUrl = await proxy((response) => response.writeHead(status, { 'content-type': type }).end(body));
    for (const options of [{ baseUrl, routes }, { baseUrl }])
      expect(await createClient(options).users.any()).toMatchObject({
        ok: false,
        status,
        problem: { status, title: expect.any(String) },
      });
  });

  test('a connection that fails rejects, before or during the body', async () => {
    const cut = (response) =>
      response.writeHead(200, { 'content-type': 'application/json' }).write('{', () => response.destroy());
    for (const answer of [(response) => response.destroy(), cut])
      await expect(createClient({ baseUrl: await proxy(answer), routes }).users.any()).rejects.toThrow(TypeError);
  });

  test('after a failure the templates are asked for again', async () => {
    const { client, fetch } = open({ users: Users });
    fetch.mockRejectedValueOnce(new TypeError('offline'));
    await expect(client.users.any()).rejects.toThrow('offline');
    expect((await client.users.any()).ok).toBe(true);
  });
});

test.each([[{ header: 'x-version' }], [{ query: 'v' }], [{ mediaType: 'application/vnd.shop.v<version>+json' }]])(
  'a call reaches its own version by %j',
  async (reader) => {
    @ApiVersion('1')
    class Old {
      @HttpGet('books') list() {
        return { from: 'old' };
      }
    }
    @ApiVersion(['2', '3'])
    class New extends Controller {
      @HttpGet('books') list() {
        return { from: this.context.version };
      }
    }
    const { client } = open({ old: Old, now: New }, { plugins: [fp.versioning({ readers: [reader], default: '1' })] });
    const answers = await Promise.all([client.old.list(), client.now.list(), client.now.list({ version: '2' })]);
    expect(answers.map(({ data }) => data.from)).toEqual(['old', '3', '2']);
  },
);

describe('server code', () => {
  const book = (format) => ({ bind: (values) => ({ id: values.id ?? values.book }), format });
  function books(template, options, constraints) {
    class Books {
      @HttpGet(template, options) show(values) {
        return values;
      }
    }
    return open({ books: Books }, { urls: { constraints } }).client.books;
  }

  test('a binder that picks fields takes the raw value or the bound one', async () => {
    const { show } = books('<id:int>', { bind: { book: book(({ id }) => ({ id })), user: () => 'bound' } });
    expect(await show.url({ id: 7 })).toBe('http://localhost/7/');
    expect(await show.url({ book: { id: 8, title: 'Emma' }, user: 'left out' })).toBe('http://localhost/8/');
  });

  test.each([
    ['<book:int>', ({ id }) => id, 'replaces the raw value'],
    ['<id>', ({ id }) => ({ id: `b-${id}` }), 'does more than pick'],
    ['<id>', (each) => ({ id: each.slug ?? each.id }), 'does more than pick'],
    ['<id>', ({ id = 1 }) => ({ id }), 'does more than pick'],
  ])('a format on %s that only the server can run is refused at start-up', (template, format, cause) => {
    expect(() => books(template, { bind: { book: book(format) } })).toThrow(
      new RegExp(`Books.show.*${cause}.*\\n.*Supplied`),
    );
  });

  test('a custom constraint is left to the server, unless it spells the value or places it', async () => {
    const even = { parse: (text) => (text % 2 === 0 ? Number(text) : undefined) };
    const { show } = books('<n:even>', {}, { even });
    expect([(await show({ n: 2 })).data, (await show({ n: 3 })).status]).toEqual([{ n: 2 }, 404]);
    expect(() => books('<n:even>', {}, { even: { ...even, format: String } })).toThrow('can spell "n"');
    expect(() => books('<n:even?>/<page?>', {}, { even })).toThrow('where "n" goes');
  });
});

test.each([
  [{ users: Users }, {}, 'Users, which the app does not have'],
  [{ users: undefined }, {}, '"users" as no class'],
  [[Secrets], {}, 'typedClient({ users: UsersController })'],
  [{ toJSON: Secrets }, {}, 'cannot offer "toJSON"'],
  [{}, { paht: 'x' }, 'Did you mean "path"?'],
])('misuse of typedClient stops the app: %#', (controllers, options, message) => {
  expect(() => createApp({ controllers: [Secrets], plugins: [typedClient(controllers, options)] })).toThrow(message);
});

test('answers that come from the output cache or through transfer are still cut', async () => {
  let runs = 0;
  class Books extends Controller {
    @HttpGet('books/<id:int>', { returns: z.object({ id: z.int() }) }) @fp.OutputCache({ seconds: 60 }) show({ id }) {
      return { id, runs: ++runs };
    }
    @HttpGet('latest') latest() {
      return this.context.transfer(Books, 'show', { values: { id: 9 } });
    }
  }
  const { client } = open({ books: Books }, { plugins: [fp.outputCache()] });
  expect((await client.books.show({ id: 1 })).data).toEqual({ id: 1 });
  expect((await client.books.show({ id: 1 })).data).toEqual({ id: 1 });
  expect(runs).toBe(1);
  expect((await client.books.latest()).data).toEqual({ id: 9 });
});

test('a client can be awaited and printed, and needs an address', async () => {
  const { client, fetch } = open({ users: Users });
  expect(await client.users).toBe(client.users);
  expect(JSON.stringify(client)).toBe('{"users":{}}');
  expect(fetch).not.toHaveBeenCalled();
  for (const baseUrl of [undefined, 'localhost:3000'])
    expect(() => createClient({ baseUrl })).toThrow('needs a baseUrl');
});

test('the recipe for TanStack Query caches, fails, mutates and cancels', async () => {
  const page = readFileSync(new URL('../../../docs/apis/typed-client.md', import.meta.url), 'utf8');
  const recipe = /^```ts\n\/\/ queries\.ts\n(.*?)^```/ms.exec(page)[1];
  const { code } = await transform(recipe, { loader: 'ts', format: 'cjs' });
  const { client, fetch } = open({ users: Users });
  const module = {};
  const libraries = { '@tanstack/query-core': { QueryClient }, './client.js': { client } };
  runInThisContext(`(module, require) => {${code}}`)(module, (name) => libraries[name]);
  const { queryClient, userQuery, addUser } = module.exports;
  onTestFinished(() => queryClient.clear());

  expect(await queryClient.fetchQuery(userQuery(7))).toMatchObject({ id: '7' });
  await expect(queryClient.fetchQuery(userQuery(0))).rejects.toMatchObject({
    message: 'No such user.',
    problem: { status: 404 },
  });
  expect(await new MutationObserver(queryClient, addUser).mutate({ name: 'a' })).toMatchObject({ name: 'a' });
  expect(queryClient.getQueryState(userQuery(7).queryKey).isInvalidated).toBe(true);

  fetch.mockClear().mockReturnValueOnce(new Promise(() => {}));
  const leave = new QueryObserver(queryClient, userQuery(8)).subscribe(() => {});
  await vi.waitFor(() => expect(fetch).toHaveBeenCalled());
  leave();
  expect(fetch.mock.calls[0][0].signal.aborted).toBe(true);
});
