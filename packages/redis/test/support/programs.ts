import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A server program that a test starts, stops and starts again. */
export class Program {
  output = '';
  #child: ChildProcess | undefined;

  constructor(
    readonly command: readonly string[],
    /** What it prints once it listens. */
    readonly listening: RegExp,
    readonly env: Readonly<Record<string, string>> = {},
  ) {}

  start(): Promise<void> {
    const [name, ...args] = this.command;
    const child = (this.#child = spawn(name!, args, { env: { ...process.env, ...this.env } }));
    this.output = '';
    return new Promise((started, failed) => {
      let waiting = true;
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (data) => {
          this.output += data;
          if (waiting && !(waiting = !this.listening.test(this.output))) started();
        });
      }
      child.on('error', failed).on('close', () => failed(new Error(`${name} ended:\n${this.output}`)));
    });
  }

  signal(name: NodeJS.Signals): void {
    this.#child?.kill(name);
  }

  /** Gives the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    const child = this.#child;
    if (child?.pid === undefined) return null;
    if (child.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, 'exit');
    return child.exitCode;
  }
}

/** A Redis on a free loopback port, which keeps nothing on disk. It is not started yet. */
export async function redisServer(): Promise<Program & { url: string }> {
  const port = String(await freePort());
  const command = ['redis-server', '--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', tmpdir()];
  return Object.assign(new Program([...command, '--dbfilename', `none-${port}.rdb`], /Ready to accept/), {
    url: `redis://127.0.0.1:${port}`,
  });
}
