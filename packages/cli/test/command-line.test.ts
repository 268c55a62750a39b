import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fingerpost, project } from './support/command.js';

// Each command starts two processes that compile the framework, which is slow on a busy machine.
vi.setConfig({ testTimeout: 120_000 });

const APP = `
import { AjaxOnly, Authorize, HttpGet, HttpPost, RoutePrefix, authentication, canonical, createApp } from 'fingerpost';

@RoutePrefix('books')
class BooksController {
  @HttpGet('<id:int>', { name: 'book' }) show() { console.log('an action ran'); }
  @HttpGet('<id:long>') @AjaxOnly() row() {}
  @HttpPost('<id>') @Authorize({ roles: ['editor'] }) update() {}
  @HttpGet('new') form() {}
  @HttpGet('<title>') byTitle() {}
}
export const app = createApp({
  controllers: [BooksController],
  plugins: [canonical(), authentication({ authenticate: () => undefined })],
});
`;

test('routes lists the table in rank order, and filters it', async () => {
  const folder = project({ 'app.ts': APP });
  expect(await fingerpost(folder, 'routes', 'app.ts')).toEqual({
    code: 0,
    stderr: '',
    stdout: `METHODS  TEMPLATE          ACTION                   NAME  ACCESS       WHEN
GET      /books/new        BooksController.form           public
GET      /books/<id:long>  BooksController.row            public       @AjaxOnly
GET      /books/<id:int>   BooksController.show     book  public
POST     /books/<id>       BooksController.update         role editor
GET      /books/<title>    BooksController.byTitle        public

5 routes
`,
  });
  const list = JSON.parse((await fingerpost(folder, 'routes', 'app.ts', '<ID', '--method', 'post', '--json')).stdout);
  expect(list).toMatchObject({
    formatVersion: 1,
    routes: [{ action: 'BooksController.update', access: 'role editor' }],
  });
});

test('explain gives the winner and why each other route lost, and runs no action', async () => {
  const folder = project({ 'app.ts': APP });
  const { stdout, stderr } = await fingerpost(folder, 'explain', 'app.ts', 'GET', '/books/7/');
  for (const text of [
    '-> BooksController.show',
    '{ id: 7 }',
    '@AjaxOnly declined',
    'POST only',
    'outranked by BooksController.show',
  ])
    expect(stdout).toContain(text);
  expect(stderr).toBe('');
  const redirected = await fingerpost(folder, 'explain', 'app.ts', '/books/7', '--json', '-H', 'HX-Request: true');
  expect(JSON.parse(redirected.stdout)).toMatchObject({
    status: 301,
    location: '/books/7/',
    match: { action: 'BooksController.row', values: { id: '7' } },
  });
});

test('check passes with warnings, unless it is strict', async () => {
  const folder = project({ 'app.ts': APP });
  expect(await fingerpost(folder, 'check', 'app.ts')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('/books/new/ goes to'),
  });
  expect((await fingerpost(folder, 'check', 'app.ts', '--strict')).code).toBe(1);
});

test('start-up errors are findings, and never pose as data', async () => {
  const folder = project({ 'app.ts': APP.replace('id:int', 'id:itn').replace("'<title>'", "'/x'") });
  const checked = await fingerpost(folder, 'check', 'app.ts', '--json');
  expect(checked.code).toBe(1);
  expect(JSON.parse(checked.stdout).findings.map(({ code }) => code)).toEqual(['leading-slash', 'unknown-constraint']);
  expect(await fingerpost(folder, 'routes', 'app.ts', '--json')).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('Did you mean "int"?'),
  });
});

test('diff reads what routes saved, and refuses anything else', async () => {
  const folder = project({
    'app.ts': APP,
    'next.ts': APP.replace("@HttpPost('<id>')", "@HttpPost('<id>/edit')").replace("'<title>'", "'<title:alpha>'"),
    'new.json': '{"formatVersion":2}',
  });
  writeFileSync(join(folder, 'old.json'), (await fingerpost(folder, 'routes', 'app.ts', '--json')).stdout);
  expect(await fingerpost(folder, 'diff', 'old.json', 'next.ts')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('1 error, 1 warning'),
  });
  expect(await fingerpost(folder, 'diff', 'new.json', 'app.ts')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('it has format 2'),
  });
});

test('openapi needs no plugin', async () => {
  const folder = project({ 'app.ts': APP });
  expect(JSON.parse((await fingerpost(folder, 'openapi', 'app.ts')).stdout).paths).toHaveProperty([
    '/books/new/',
    'get',
  ]);
  expect((await fingerpost(folder, 'openapi', 'app.ts', '--api-version', '3')).code).toBe(2);
});

test('a module that serves on a busy port, holds timers and prints still gives whole JSON', async () => {
  const busy = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void busy.close());
  await once(busy, 'listening');
  const folder = project({
    'server.ts': `
      import { writeSync } from 'node:fs';
      import { createApp, redirectRoute } from 'fingerpost';
      import { serve } from 'fingerpost/node';
      const routes = Array.from({ length: 1000 }, (_, n) => redirectRoute('old/' + n, 'new'));
      const app = createApp({ routes, plugins: [{ name: 'stuck', close: () => new Promise(() => {}) }] });
      await serve(app, { port: ${busy.address().port} });
      setInterval(() => {}, 1000);
      console.log('listening');
      writeSync(1, 'past the console');
      process.send?.('ready');
      export default app;`,
  });
  const { code, stdout, stderr } = await fingerpost(folder, 'routes', 'server.ts', '--json');
  expect([code, JSON.parse(stdout).routes.length, stderr]).toEqual([0, 1000, 'listening\npast the console']);
});

test.each([
  ['export default () => Promise.resolve(createApp())', 0, /^$/],
  ['export const site = createApp()', 2, /exports no app \(it exports site\)/],
  ['throw new Error("no database")', 1, /no database\n.*app\.ts/],
  ['setTimeout(() => { throw new Error("late") }); await new Promise(() => {})', 1, /late/],
  ['process.exit(0)', 1, /ended the process/],
])('a module that says: %s', async (source, code, stderr) => {
  const folder = project({ 'app.ts': `import { createApp } from 'fingerpost'; ${source}` });
  expect(await fingerpost(folder, 'routes', 'app.ts')).toMatchObject({ code, stderr: expect.stringMatching(stderr) });
});

test('a module that never finishes loading is given up on', async () => {
  const folder = project({ 'app.js': 'for (;;);' });
  expect(await fingerpost(folder, 'routes', 'app.js', '--timeout', '1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('[app-timeout]'),
  });
});

test.each([
  [[], 'Usage: fingerpost COMMAND'],
  [['rotes'], 'Did you mean "routes"?'],
  [['routes'], 'APP is missing'],
  [['routes', 'nothing.ts'], 'is not a file'],
  [['routes', 'a.ts', '--jsno'], 'Did you mean --json?'],
  [['routes', 'a.ts', '--method', '--json'], '--method needs a value'],
  [['check', 'a.ts', 'b.ts'], 'one argument too many'],
  [['diff', 'app.ts', 'routes.json'], 'OLD.json comes before APP'],
])('%j is misuse', async (args, message) => {
  expect(await fingerpost(project(), ...args)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('help', async () => {
  expect(await fingerpost(project(), 'explain', '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--header'),
  });
});

test('new depends on this checkout, and leaves a folder that is not empty alone', async () => {
  const folder = project({ 'used/.keep': '' });
  expect((await fingerpost(folder, 'new', "Zoë's Shop")).stdout).toContain(`cd 'Zoë'\\''s Shop'`);
  expect(JSON.parse(readFileSync(join(folder, "Zoë's Shop/package.json"), 'utf8'))).toMatchObject({
    name: 'zoe-s-shop',
    dependencies: { fingerpost: `file:${resolve(import.meta.dirname, '../../..')}` },
  });
  expect((await fingerpost(folder, 'new', 'used')).code).toBe(2);
  expect(readdirSync(join(folder, 'used'))).toEqual(['.keep']);
});
