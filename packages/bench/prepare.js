// Installs the peers if they are missing, links the built package beside them, and compiles the benchmark.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
if (!existsSync('../../dist/routing/index.js')) {
  console.error('The benchmark measures the built package. Run "npm run build" at the root first.');
  process.exit(1);
}
if (Object.keys(dependencies).some((name) => !existsSync(`node_modules/${name}`))) {
  execSync('npm ci --no-audit --no-fund', { stdio: 'inherit' });
}
// As a "file:" dependency, the root package would be copied into this lockfile and rebuilt by every install.
// Only dist is linked: a link to the root would be a cycle for every tool that follows links.
rmSync('node_modules/fingerpost', { recursive: true, force: true });
cpSync('../../package.json', 'node_modules/fingerpost/package.json');
symlinkSync(resolve('../../dist'), 'node_modules/fingerpost/dist', 'junction');
rmSync('dist', { recursive: true, force: true });
try {
  execFileSync(process.execPath, ['../../node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
} catch {
  process.exitCode = 1;
}
