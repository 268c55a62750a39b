import { Validator } from '@seriousme/openapi-schema-validator';
import { serve } from 'fingerpost/node';
import { OpenAPIClientAxios } from 'openapi-client-axios';
import { afterAll, expect, test } from 'vitest';
import { createBookshop } from '../bookshop.js';

const quiet = () => {};
const app = createBookshop({ database: ':memory:', logger: { error: console.error, warn: quiet, info: quiet } });
const server = await serve(app, { port: 0 });
afterAll(() => server.close());

const documentOf = async (version: string) => (await fetch(`${server.url}/openapi/v${version}.json`)).json();

/** A client that knows nothing of the shop but its document. It would fail on a redirect. */
async function clientOf(version: string) {
  const axiosConfigDefaults = { baseURL: server.url, proxy: false, maxRedirects: 0, validateStatus: () => true };
  return new OpenAPIClientAxios({ definition: await documentOf(version), axiosConfigDefaults }).init();
}

test.each(['1', '2'])('the document of version %s is valid, and holds that API alone', async (version) => {
  const document = await documentOf(version);
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(Object.keys(document.paths)).toEqual(
    ['books/', 'books/{id}/', 'books/{id}/cover/', 'tokens/'].map((path) => `/api/v${version}/${path}`),
  );
});

test('a generic client lists books in either version', async () => {
  const { data: array } = await (await clientOf('1')).apiBooksListAsArray({ page: 2 });
  const { data: paged } = await (await clientOf('2')).apiBooksList({ page: 2 });
  expect(array.length).toBeGreaterThan(0);
  expect([paged.page, paged.items.map(({ id }) => id)]).toEqual([2, array.map(({ id }) => id)]);
});

test('a generic client signs in, then adds, changes and deletes a book, with only documented answers', async () => {
  const client = await clientOf('2');
  const call = async (operationId: string, status: number, parameters?: object, body?: object) => {
    const response = await client[operationId](parameters, body);
    const { content } = client.api.getOperation(operationId).responses[status];
    expect(response.status, operationId).toBe(status);
    expect(response.headers['content-type']?.split(';')[0]).toBe(content && Object.keys(content)[0]);
    return response.data;
  };
  const signIn = async (name: string) => {
    const { token } = await call('apiTokensCreate', 200, undefined, { name, password: `${name}-demo-password` });
    client.defaults.headers.authorization = `Bearer ${token}`;
  };

  const { authorId, language, subject, year, price, blurb } = await call('apiBooksShow', 200, { id: 1 });
  const book = { title: 'Sanditon', authorId, language, subject, year, price, blurb };
  await call('apiBooksCreate', 401, undefined, book);
  await signIn('reader');
  await call('apiBooksCreate', 403, undefined, book);
  await signIn('admin');
  expect(await call('apiBooksCreate', 400, undefined, { ...book, title: 7 })).toHaveProperty('errors.title');

  const { id } = await call('apiBooksCreate', 201, undefined, book);
  expect(await call('apiBooksUpdate', 200, { id }, { ...book, title: 'The Watsons' })).toMatchObject({
    id,
    title: 'The Watsons',
  });
  await call('apiBooksRemove', 204, { id });
  await call('apiBooksShow', 404, { id });
});
