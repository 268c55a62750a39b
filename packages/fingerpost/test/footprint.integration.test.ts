// What the packed package costs its users: in a bundle, at start-up and on disk.
import { readFile, readdir, stat, writeFile } from 'node:fs/promises';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { installProject, run } from '../../cli/test/support/installed.js';

let folder;
beforeAll(async () => void (folder = await installProject({})));

async function runProgram(code, ...flags) {
  await writeFile(join(folder, 'program.js'), code);
  return run(folder, process.execPath, ...flags, 'program.js');
}

/** Gives the minified bundle, and those of our source files that left any code in it. */
async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder, loader: 'ts' },
    outfile: join(folder, 'bundle.js'),
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    target: 'es2022',
    sourcemap: 'external',
    write: false,
  });
  const [map, code] = ['.map', '.js'].map((end) => outputFiles.find(({ path }) => path.endsWith(end)).text);
  const origins = new SourceMap(JSON.parse(map));
  const kept = new Map<string, string>();
  for (const [line, text] of code.split('\n').entries()) {
    for (let column = 0; column < text.length; column++) {
      const file = /fingerpost\/packages\/(.*)/.exec(origins.findEntry(line, column).originalSource)?.[1];
      if (file !== undefined) kept.set(file, (kept.get(file) ?? '') + text[column]);
    }
  }
  // esbuild keeps an unused constant such as `5 * 60`. Anything more than that has a bracket or a string in it.
  const sources = [...kept].flatMap(([file, text]) => (/[(["'`]/.test(text) ? file : []));
  return { code, bytes: Buffer.byteLength(code), sources };
}

const pluginsIn = ({ sources }) => new Set(sources.flatMap((file) => /^plugins\/([^/]+)/.exec(file)?.[1] ?? []));

const oneRouteApp = (plugins = '') => `
  import * as fingerpost from 'fingerpost';
  import { HttpGet, createApp } from 'fingerpost';
  class BooksController {
    @HttpGet('books/<id:int>') show({ id }) { return { id }; }
  }
  const app = createApp({ controllers: [BooksController], plugins: [${plugins}] });
  console.log(await (await app.fetch(new Request('http://app.test/books/7/'))).text());`;

describe('bundled and minified by esbuild', () => {
  test('a one-route app is under 200 KB, holds no plugin, and answers', async () => {
    const app = await bundle(oneRouteApp());
    expect(app.sources).toContain('app/create-app.ts');
    expect(pluginsIn(app)).toEqual(new Set());
    expect(await runProgram(app.code)).toBe('{"id":7}\n');
    expect(app.bytes).toBeLessThan(200_000);
  });

  test.each([
    ['openApi', 'open-api'],
    ['sitemap', 'sitemap'],
    ['cookieAuth', 'cookie-auth'],
    ['cors', 'cors'],
    ['localization', 'localization'],
    ['outputCache', 'output-cache'],
  ])('an app that uses %s holds that plugin and no other', async (name, plugin) => {
    expect(pluginsIn(await bundle(oneRouteApp(`fingerpost.${name}()`)))).toEqual(new Set([plugin]));
  });

  test('html alone is under 25 KB, and renders', async () => {
    const { code, bytes } = await bundle(
      "import { html } from 'fingerpost'; console.log(await html`<p>${'<'}</p>`.render());",
    );
    expect(await runProgram(code)).toBe('<p>&lt;</p>\n');
    expect(bytes).toBeLessThan(25_000);
  });

  // A bundler must keep whatever a module does as it loads. Any further file in this list has such a statement.
  test('one small function brings no other module with it', async () => {
    const { sources, bytes } = await bundle("import { isThenable } from 'fingerpost/plugin'; console.log(isThenable);");
    expect(sources).toEqual(['base/promises.ts']);
    expect(bytes).toBeLessThan(1000);
  });
});

test('a stack trace names our TypeScript files under --enable-source-maps', async () => {
  const program = `
    import { createApp } from 'fingerpost';
    import { redis } from 'fingerpost/redis';
    for (const fail of [() => createApp({ controllers: [class Empty {}], nonsense: 1 }), () => redis({ url: '' })])
      try { fail(); } catch (error) { console.log(error.stack); }`;
  const stacks = await runProgram(program, '--enable-source-maps');
  expect(stacks).toMatch(/packages\/app\/create-app\.ts:\d+/);
  expect(stacks).toMatch(/packages\/redis\/redis\.ts:\d+/);
  expect(stacks).not.toContain('fingerpost/dist/');
});

test.each([[[]], [['--disallow-code-generation-from-strings']]])('returns cuts with the flags %j', async (flags) => {
  const program = `
    import { HttpGet, createApp } from 'fingerpost';
    const described = () => ({ type: 'object', properties: { tags: { type: 'array', items: { type: 'string' } } } });
    const jsonSchema = { input: described, output: described };
    const returns = { '~standard': { version: 1, vendor: 'own', validate: (value) => ({ value }), jsonSchema } };
    class BooksController { show({ tag }) { return { tags: [tag], secret: 1 }; } }
    HttpGet('<tag?>', { returns })(BooksController.prototype, 'show', { value() {} });
    const app = createApp({ controllers: [BooksController], logger: { error: ({ err }) => console.log(err.code), warn() {}, info() {} } });
    console.log(await (await app.fetch(new Request('http://app.test/new'))).text());
    await app.fetch(new Request('http://app.test/'));`;
  expect(await runProgram(program, ...flags)).toBe('{"tags":["new"]}\nbad-return\n');
});

test('Node loads few files to start a server', async () => {
  const program = `
    import { Session } from 'node:inspector';
    import { createApp } from 'fingerpost';
    import { serve } from 'fingerpost/node';
    const server = await serve(createApp({}), { port: 0, host: '127.0.0.1' });
    const session = new Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
    session.post('Debugger.enable');
    session.disconnect();
    await server.close();`;
  const loaded = new Set((await runProgram(program)).match(/(?<=\/node_modules\/).*/g));
  expect(loaded).toContain('fingerpost/dist/node/index.js');
  expect(loaded.size, [...loaded].join('\n')).toBeLessThanOrEqual(15);
});

test('the base install is within 30 packages and 7 MB', async () => {
  const modules = join(folder, 'node_modules');
  const { packages } = JSON.parse(await readFile(join(modules, '.package-lock.json'), 'utf8'));
  const entries = await Promise.all((await readdir(modules, { recursive: true })).map((at) => stat(join(modules, at))));
  const bytes = entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  expect(Object.keys(packages).length).toBeLessThanOrEqual(30);
  expect(bytes).toBeLessThanOrEqual(7_000_000);
});
