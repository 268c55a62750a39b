import { fork } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Invocation } from '../invocation.js';
import { type Outcome, UsageError } from '../outcome.js';
import { CHILD_FLAG, type OutcomeMessage } from './messages.js';

const DEFAULT_SECONDS = 60;
const LONGEST_TIMER = 2 ** 31 - 1;
/** How long the app may take to close, once the answer is in. */
const CLOSING_TIME = 2000;

function nearestTsconfig(folder: string): string | undefined {
  const file = join(folder, 'tsconfig.json');
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : nearestTsconfig(dirname(folder));
}

function tsxFor(file: string): string {
  try {
    return pathToFileURL(createRequire(file).resolve('tsx')).href;
  } catch {
    throw new UsageError(
      'missing-tsx',
      `${file} is TypeScript, and its project has no tsx to load it with.\nRun "npm install --save-dev tsx", or name the compiled JavaScript file.`,
    );
  }
}

/**
 * Runs a command in a process of its own, with the app. Whatever the module prints goes to stderr, and whatever it
 * leaves running ends with that process.
 */
export function runInChild(invocation: Invocation): Promise<Outcome> {
  const given = invocation.operands['APP']!;
  const file = resolve(given);
  if (!existsSync(file) || !statSync(file).isFile())
    throw new UsageError('missing-module', `"${given}" is not a file. Name the module that exports the app.`);

  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const child = fork(process.argv[1]!, [CHILD_FLAG], {
    execArgv: [...process.execArgv, ...(isTypeScript ? ['--import', tsxFor(file)] : [])],
    env: { ...(isTypeScript && { TSX_TSCONFIG_PATH: nearestTsconfig(dirname(file)) }), ...process.env },
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  // A process that has already ended cannot be told; its exit is reported below.
  child.send(invocation, () => {});

  let outcome: Outcome | undefined;
  const seconds = Number(invocation.options.timeout ?? DEFAULT_SECONDS);
  const giveUp = (): void => {
    const message = `${given} had not answered after ${seconds} s. It may be waiting for a database or a server.\nExport the app from a module that waits for nothing, or raise --timeout.`;
    outcome ??= new UsageError('app-timeout', message).outcome;
    child.kill('SIGKILL');
  };
  let timer = setTimeout(giveUp, Math.min(seconds * 1000, LONGEST_TIMER));
  child.on('message', (message: OutcomeMessage | null) => {
    if (message?.fingerpostOutcome === undefined) return;
    outcome = message.fingerpostOutcome;
    clearTimeout(timer);
    timer = setTimeout(giveUp, CLOSING_TIME);
  });
  return new Promise((done, fail) => {
    child.on('error', fail).on('close', (code, signal) => {
      clearTimeout(timer);
      const stderr = `fingerpost: ${given} ended the process (${signal ?? `exit code ${code}`}) before the command was done.  [app-exited]\n`;
      done(outcome ?? { code: 1, stderr });
    });
  });
}
