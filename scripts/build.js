// Builds dist/<package>: declarations by tsc, and one module for each package by esbuild.
// Node spends about half a millisecond on every file it imports, so a file per source would double start-up time.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const PACKAGES = ['routing', 'mvc', 'node', 'redis', 'testing', 'cli'];
const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

rmSync('dist', { recursive: true, force: true });
await Promise.all(
  PACKAGES.filter((name) => existsSync(`packages/${name}/index.ts`)).map((name) =>
    build({
      entryPoints: [`packages/${name}/index.ts`],
      outdir: `dist/${name}`,
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'neutral',
      target: 'node20',
      packages: 'external',
      external: ['fingerpost', 'fingerpost/*'],
      logLevel: 'warning',
    }),
  ),
);
try {
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
} catch {
  process.exitCode = 1;
}
