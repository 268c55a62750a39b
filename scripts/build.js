// Builds dist: declarations by tsc, and a few bundles with source maps by esbuild.
// Node spends about half a millisecond on every file it imports, so a file per source would double start-up time.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import * as esbuild from 'esbuild';
import { requireCommonJs, writeCommonJsShims } from './commonjs-shims.js';
import { SHORT_NAMES, shrink } from './shrink.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

/** These entries must share their classes, so they are one bundle, from which each re-exports its own names. */
const SHARED_ENTRIES = ['fingerpost', 'plugin', 'jsx-runtime'];
const OWN_BUNDLES = ['routing', 'client', 'node', 'redis', 'otel', 'testing', 'vite', 'cli'];

const LIBRARIES = ['node:*', ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];
const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'neutral',
  target: 'node20',
  sourcemap: true,
};

/** The bundles read each other's internal properties, so each build goes on from the short names of those before it. */
async function build(options) {
  const result = await esbuild.build({ ...options, ...SHORT_NAMES });
  SHORT_NAMES.mangleCache = result.mangleCache;
  return result;
}

/** The modules with side effects stay files of their own, so that a bundle that uses nothing of one can drop it. */
const WITH_EFFECTS = ['packages/core/decorators/metadata.ts', 'packages/core/services/reflect-metadata.ts'];
const effectsApart = {
  name: 'effects-apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/(?:reflect-)?metadata\.js$/ }, ({ path }) => ({ path, external: true })),
};

const sharedOptions = {
  ...COMMON,
  inject: ['scripts/built-ins.js'],
  external: [...LIBRARIES, 'fingerpost/routing'],
  plugins: [effectsApart, requireCommonJs],
};

function buildSharedBundle() {
  const contents = SHARED_ENTRIES.map((name) => `export * from './packages/${name}/index.ts';`).join('\n');
  return build({ ...sharedOptions, stdin: { contents, resolveDir: '.' }, outfile: 'dist/framework.js' });
}

async function writeSharedEntry(name) {
  const entryPoints = [`packages/${name}/index.ts`];
  const { metafile } = await build({ ...sharedOptions, entryPoints, sourcemap: false, write: false, metafile: true });
  const [{ exports }] = Object.values(metafile.outputs);
  mkdirSync(`dist/${name}`, { recursive: true });
  writeFileSync(`dist/${name}/index.js`, `export { ${exports.join(', ')} } from '../framework.js';\n`);
}

function buildOwnBundle(name) {
  return build({
    ...COMMON,
    entryPoints: [`packages/${name}/index.ts`],
    outdir: `dist/${name}`,
    // Splitting keeps what a lazy module imports lazy.
    splitting: true,
    external: [...LIBRARIES, 'fingerpost'],
  });
}

rmSync('dist', { recursive: true, force: true });
await buildSharedBundle();
await build({
  ...COMMON,
  entryPoints: WITH_EFFECTS,
  entryNames: '[name]',
  outdir: 'dist',
  external: LIBRARIES,
  plugins: [requireCommonJs],
});
writeCommonJsShims();
for (const name of SHARED_ENTRIES) await writeSharedEntry(name);
for (const name of OWN_BUNDLES) await buildOwnBundle(name);
for (const file of ['dist/framework.js', 'dist/routing/index.js']) shrink(file);
process.exitCode = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' }).status ?? 1;
