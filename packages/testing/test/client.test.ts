import { Controller, HttpGet, HttpPost, Route, createApp, redirect } from 'fingerpost';
import { testClient } from 'fingerpost/testing';
import { expect, onTestFinished, test } from 'vitest';

class Site extends Controller {
  @Route('echo/<*rest>', { body: 'text' }) echo(_, body) {
    const { method, host, path, cookies } = this.request;
    return {
      method,
      host,
      path,
      cookies,
      body,
      type: this.request.header('content-type'),
      note: this.request.header('x-note'),
      ip: this.request.ip,
    };
  }
  @HttpGet('set') set() {
    const { cookies } = this.context.response;
    cookies.set('plain', 'a b%');
    cookies.set('narrow', '1', { path: '/echo/in' });
    cookies.set('shared', '1', { domain: 'example.com' });
  }
  @HttpGet('unset') unset() {
    this.context.response.cookies.delete('plain');
  }
  @HttpPost('go') go() {
    return redirect(this.request.query.to, { keepMethod: 'keep' in this.request.query });
  }
  @HttpGet('loop') loop() {
    return redirect('/loop');
  }
}

function connect(options) {
  const client = testClient(createApp({ controllers: [Site] }), options);
  onTestFinished(() => client.close());
  return client;
}
const echoed = async (response) => (await response).json();

test('requests cross a real socket, with JSON, forms and default headers', async () => {
  const client = connect({ headers: { 'x-note': 'always' } });
  expect(await echoed(client.put('/echo', { json: { a: 1 } }))).toMatchObject({
    method: 'PUT',
    body: '{"a":1}',
    type: 'application/json',
    note: 'always',
    ip: '127.0.0.1',
  });
  expect(await echoed(client.post('/echo', { form: { tag: ['a b', 2] } }))).toMatchObject({ body: 'tag=a+b&tag=2' });
  expect((await echoed(client.post('/echo', { form: { cover: new File(['png'], 'a.png') } }))).body).toContain(
    'filename="a.png"',
  );
  expect((await client.head('/set')).status).toBe(204);
});

test('a path is sent as it is written, and a host only as a header', async () => {
  const client = connect();
  expect((await client.get('/echo/a/../b')).status).toBe(400);
  expect(await echoed(client.get('http://shop.example.com/echo/é'))).toMatchObject({
    host: 'shop.example.com',
    path: '/echo/%C3%A9',
  });
});

test('the jar keeps cookies by host and path, until they are deleted', async () => {
  const client = connect();
  const sent = async (url) => (await echoed(client.get(url))).cookies;
  await client.get('http://a.example.com/set');
  expect(await sent('http://a.example.com/echo/in')).toEqual({ plain: 'a b%', narrow: '1', shared: '1' });
  expect(await sent('http://a.example.com/echo/inside')).toEqual({ plain: 'a b%', shared: '1' });
  expect(await sent('http://b.example.com/echo')).toEqual({ shared: '1' });
  expect(client.cookies.get('plain')).toBe('a b%');
  await client.get('http://a.example.com/unset');
  client.cookies.set('own', 'x;y');
  expect(await sent('http://a.example.com/echo')).toEqual({ shared: '1', own: 'x;y' });
});

test('redirects are followed only when asked, and never out of the app', async () => {
  const client = connect();
  expect((await client.post('/go?to=/echo')).headers.get('location')).toBe('/echo');
  const followed = await client.post('/go?to=/echo', { follow: true, body: 'text' });
  expect([followed.redirected, new URL(followed.url).pathname, await followed.json()]).toMatchObject([
    true,
    '/echo',
    { method: 'GET', body: '' },
  ]);
  expect(await echoed(client.post('/go?to=/echo&keep', { follow: true, body: 'text' }))).toMatchObject({
    method: 'POST',
    body: 'text',
  });
  expect((await client.post('/go?to=https://elsewhere.invalid/echo', { follow: true })).status).toBe(302);
  await expect(client.get('/loop', { follow: true })).rejects.toThrow(/redirected more than 20 times/);
});

test('closing a client leaves the app open for others', async () => {
  const app = createApp({ controllers: [Site] });
  const client = testClient(app);
  await client.get('/set');
  await client.close();
  expect(app.isReady).toBe(true);
});

test('a bigint is sent as a string, and headers may be a Headers', async () => {
  const response = connect().post('/echo', { json: { id: 7n }, headers: new Headers({ 'x-note': 'given' }) });
  expect(await echoed(response)).toMatchObject({ body: '{"id":"7"}', type: 'application/json', note: 'given' });
});
