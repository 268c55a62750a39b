import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CLEAN_ENV, ROOT, copyOfCheckout, installProject, packedTarball, run } from './support/installed.js';

const README_EXAMPLE = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))[1];

const tsconfig = (outDir, more) =>
  JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'nodenext',
      strict: true,
      types: ['node'],
      rootDir: '.',
      outDir,
      ...more,
    },
    files: ['server.ts', 'checks.ts'],
  });

const FILES = {
  'server.ts': README_EXAMPLE,
  'checks.ts': `
    import { HttpGet, type User } from 'fingerpost';
    import 'fingerpost/redis';
    import 'fingerpost/testing';
    declare module 'fingerpost' { interface User { id?: number } }
    declare module 'fingerpost/routing' { interface ConstraintTypes { hex: number } }
    export const idOf = (user: User): number | undefined => user.id;
    export class Checked {
      @HttpGet('<rgb:hex>') custom({ rgb }: { rgb: number }) { return rgb; }
      // @ts-expect-error id is a number here
      @HttpGet('<id:int>') show({ id }: { id: string }) { return id; }
    }`,
  'tsconfig.json': tsconfig('standard'),
  'tsconfig.legacy.json': tsconfig('legacy', { experimentalDecorators: true, emitDecoratorMetadata: true }),
};

async function gitUrl() {
  const copy = await copyOfCheckout();
  const git = (...args) =>
    run(
      copy,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.com',
      '-c',
      'commit.gpgsign=false',
      ...args,
    );
  await git('init');
  await git('add', '.');
  await git('commit', '-m', 'Test');
  return `git+${pathToFileURL(copy).href}`;
}

async function expectToServe(folder, ...args) {
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...CLEAN_ENV, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill());
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), once(child, 'exit')]);
  const [origin] = /http:\/\/[^/]+/.exec(line);
  expect(await (await fetch(`${origin}/books/7/`)).json()).toEqual({ id: 7, self: '/books/7/' });
  expect(await (await fetch(`${origin}/books/lang/`)).json()).toEqual({ lang: 'en' });
  expect((await fetch(`${origin}/authors/`, { redirect: 'manual' })).headers.get('location')).toBe('/books/1/');
}

describe.each([
  ['the tarball', packedTarball],
  ['a git URL', gitUrl],
])("installed from %s, the README's first example", (_, source) => {
  let folder;
  beforeAll(async () => {
    folder = await installProject(FILES, ['typescript', 'tsx', '@types/node', '@swc/core'], await source());
  });

  test.each([
    ['standard decorators', 'tsconfig.json', 'standard/server.js'],
    ['experimentalDecorators', 'tsconfig.legacy.json', 'legacy/server.js'],
  ])('compiles and serves with %s', async (_mode, project, built) => {
    await run(folder, process.execPath, 'node_modules/typescript/bin/tsc', '-p', project);
    await expectToServe(folder, built);
  });

  test('serves under tsx', () => expectToServe(folder, '--import', 'tsx', 'server.ts'));

  test.each([
    ['standard', { decoratorVersion: '2022-03' }],
    ['legacy', { legacyDecorator: true }],
  ])('serves when built by SWC with %s decorators', async (mode, transform) => {
    const options = { jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform } };
    const build = `require('fs').writeFileSync('swc-${mode}.js', require('@swc/core').transformFileSync('server.ts', ${JSON.stringify(options)}).code)`;
    await run(folder, process.execPath, '--input-type=commonjs', '-e', build);
    await expectToServe(folder, `swc-${mode}.js`);
  });
});

test('publint and attw find nothing in the tarball', async () => {
  const tarball = await packedTarball();
  expect(await run(ROOT, 'npx', 'publint', '--strict', tarball)).toContain('All good');
  // The package is ESM only, so `require` gets no synchronous types. That is all that attw may say.
  const report = await run(ROOT, 'npx', 'attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm');
  expect(report).toContain('No problems found');
});
