import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach((child) => child.kill()));
process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));

let canPin: boolean | undefined;

export function pinningWorks(): boolean {
  return (canPin ??= ['0', '1'].every((core) => spawnSync('taskset', ['-c', core, 'true']).status === 0));
}

/** The command, bound to one core where the system can do that. */
export function pinned(core: 0 | 1, command: readonly string[]): string[] {
  return pinningWorks() ? ['taskset', '-c', String(core), ...command] : [...command];
}

/** The command that runs a compiled contestant. */
export function contestantCommand(file: string, ...args: string[]): string[] {
  return [process.execPath, fileURLToPath(new URL(`../contestants/${file}.js`, import.meta.url)), ...args];
}

/** A process that is talked to line by line, and that ends with this one at the latest. */
export class Child {
  readonly #process: ChildProcess;
  readonly #lines: AsyncIterator<string>;
  readonly #closed: Promise<unknown>;
  readonly #command: string;

  constructor(command: readonly string[], env: Record<string, string> = {}) {
    const child = spawn(command[0]!, command.slice(1), {
      stdio: ['pipe', 'pipe', 'inherit'],
      env: { ...process.env, NODE_ENV: 'production', ...env },
    });
    running.add(child);
    this.#process = child;
    this.#command = command.join(' ');
    this.#lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    this.#closed = once(child, 'close').finally(() => running.delete(child));
  }

  get pid(): number {
    return this.#process.pid!;
  }

  async read(): Promise<string> {
    const line = await this.#lines.next();
    if (line.done === true) throw new Error(`This ended without an answer: ${this.#command}`);
    return line.value;
  }

  ask(line: string): Promise<string> {
    this.#process.stdin!.write(`${line}\n`);
    return this.read();
  }

  async stop(): Promise<void> {
    this.#process.kill('SIGKILL');
    await this.#closed;
  }
}
