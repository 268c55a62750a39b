import { HttpGet, Slug, canonical } from 'fingerpost';
import { expect, it } from 'vitest';
import { testApp, viaFetch } from '../support/apps.js';
class B {
  @HttpGet('books/<id:int>/<slug?>') @Slug('slug', ({ id }) => (id > 7 ? undefined : 'emma')) show({
    id,
  }: {
    id: number;
  }) {
    return { id };
  }
}
it('redirects', async () => {
  const send = viaFetch(testApp({ controllers: [B], plugins: [canonical({ host: 'www.example.com', https: true })] }));
  expect((await send('/Books/7?a=%20')).headers.get('location')).toBe('https://www.example.com/books/7/emma/?a=%20');
  expect((await send('https://www.example.com/books/7/emma/')).status).toBe(200);
});
