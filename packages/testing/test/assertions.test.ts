import { AssertionError } from 'node:assert';
import { AllowAnonymous, Authorize, HttpGet, HttpPut, RoutePrefix, authentication, createApp } from 'fingerpost';
import { assertAccess, assertLink, assertNoRoute, assertRoute } from 'fingerpost/testing';
import { expect, test } from 'vitest';

@RoutePrefix('books')
@Authorize()
class Books {
  @HttpGet('<id:int>') @AllowAnonymous() show() {
    throw new Error('No assertion runs an action.');
  }
  @HttpPut('<id:int>') @Authorize({ roles: ['editor', 'admin'] }) update() {}
  @HttpGet('mine') mine() {}
}
const app = createApp({ controllers: [Books], plugins: [authentication({ authenticate: () => undefined })] });

test('what holds passes', async () => {
  await assertRoute(app, '/books/7/', Books, 'show', { id: 7 });
  await assertRoute(app, 'PUT /books/7/', Books, 'update');
  await assertNoRoute(app, 'DELETE /books/7/');
  assertLink(app, '/books/7/', Books, 'show', { id: 7 });
  assertAccess(app, Books, 'show', 'public');
  assertAccess(app, Books, 'mine', {});
  assertAccess(app, Books, 'update', { roles: ['admin', 'editor'] });
});

test.each([
  [() => assertRoute(app, '/books/x/', Books, 'show'), /to reach Books\.show, but it is a 404.*"x" is not an int/s],
  [() => assertRoute(app, 'PUT /books/7/', Books, 'show'), /but it reaches Books\.update/],
  [() => assertRoute(app, '/books/7/', Books, 'show', { id: '7' }), /with { id: 7 }, not with { id: '7' }/],
  [() => assertNoRoute(app, '/books/7/'), /no action, but it reaches Books\.show/],
  [() => assertLink(app, '/books/7', Books, 'show', { id: 7 }), /is \/books\/7\/, not \/books\/7\./],
  [() => assertAccess(app, Books, 'mine', 'public'), /Access to Books\.mine is/],
  [() => assertAccess(app, Books, 'show', {}), /is "public"/],
  [() => assertAccess(app, Books, 'update', { roles: ['admin'] }), /editor/],
])('what does not hold fails, and says what is so (case %#)', async (assertion, message) => {
  const error = await (async () => assertion())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(AssertionError);
  expect(error.message).toMatch(message);
});
