import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

export interface Finished {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Runs a program to its end, whatever its exit code. */
export async function finish(cwd: string, program: string, args: string[], env = process.env): Promise<Finished> {
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const [code] = await once(child, 'close');
  return { code, ...output };
}

/** A folder with these files, in which `fingerpost` is this checkout's source. It is removed after the test. */
export function project(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'fingerpost-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const tsconfig = JSON.stringify({ extends: join(ROOT, 'tsconfig.json'), include: ['.', join(ROOT, 'packages')] });
  for (const [name, text] of Object.entries({
    'package.json': '{"type":"module"}',
    'tsconfig.json': tsconfig,
    ...files,
  })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'dir');
  return folder;
}

/** Runs the command from its source. */
export function fingerpost(folder: string, ...args: string[]): Promise<Finished> {
  return finish(folder, process.execPath, ['--import', 'tsx', join(ROOT, 'packages/cli/index.ts'), ...args]);
}
