// Builds dist/<package>: declarations by tsc, and one module for each package by esbuild.
// Node spends about half a millisecond on every file it imports, so a file per source would double start-up time.
import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const { inlined } = JSON.parse(readFileSync('scripts/inlined.json', 'utf8'));
const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

function licenceOf(library) {
  const folder = join('node_modules', library);
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `# ${library}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

rmSync('dist', { recursive: true, force: true });
await Promise.all(
  manifest.workspaces.map((folder) =>
    build({
      entryPoints: [`${folder}/index.ts`],
      outdir: folder.replace('packages', 'dist'),
      bundle: true,
      // Splitting keeps what a lazy module imports lazy. In mvc those import nothing, and would only shatter the rest.
      splitting: !folder.endsWith('mvc'),
      format: 'esm',
      platform: 'neutral',
      mainFields: ['module', 'main'],
      target: 'node20',
      external: ['node:*', 'fingerpost', ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })],
      logLevel: 'warning',
    }),
  ),
);
writeFileSync('dist/THIRD-PARTY-LICENSES.md', inlined.map(licenceOf).join('\n\n'));
process.exitCode = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' }).status ?? 1;
