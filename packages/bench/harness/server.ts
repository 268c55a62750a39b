import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Child, contestantCommand, pinned } from './child.js';

export interface Request {
  readonly method: string;
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

const SCRIPT = fileURLToPath(new URL('../../harness/load.lua', import.meta.url));
const CONNECTIONS = 50;

/** A contestant's server on a loopback port of its own. */
export class Server {
  readonly process: Child;
  readonly #host: string;
  readonly #agent = new Agent({ keepAlive: true });

  private constructor(child: Child, port: string) {
    this.process = child;
    this.#host = `127.0.0.1:${port}`;
  }

  /** Every server is on the first core, and all load comes from the second. */
  static async start(file: string, env: Record<string, string>): Promise<Server> {
    const child = new Child(pinned(0, contestantCommand(file)), env);
    return new Server(child, new URL(await child.read()).port);
  }

  async send({ method, path, headers, body }: Request): Promise<Answer> {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(`http://${this.#host}${path}`, { method, headers, agent: this.#agent }, resolve)
        .on('error', reject)
        .end(body);
    });
    return { status: response.statusCode!, headers: response.headers, body: await text(response) };
  }

  /** Writes requests down for `load`, and gives the file's path. */
  saveRequests(name: string, requests: readonly Request[]): string {
    const folder = new URL('../generated/', import.meta.url);
    const file = fileURLToPath(new URL(`${name}.requests`, folder));
    const texts = requests.map(({ method, path, headers, body }) => {
      const all = { host: this.#host, ...headers, ...(body && { 'content-length': Buffer.byteLength(body) }) };
      const lines = Object.entries(all).map(([field, value]) => `${field}: ${value}\r\n`);
      return `${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${body ?? ''}\t`;
    });
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, texts.join(''));
    return file;
  }

  /** The microseconds of CPU time that a request takes under wrk. A single failed request voids the figure. */
  async load(requestsFile: string, seconds: number, connections = CONNECTIONS): Promise<number> {
    const options = ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '10s', '-s', SCRIPT];
    const [program, ...args] = pinned(1, ['wrk', ...options, `http://${this.#host}`, '--', requestsFile]);
    const before = this.process.cpuMicroseconds();
    const { stdout } = await promisify(execFile)(program!, args);
    const [count, failed] = /^result (.*)/m.exec(stdout)![1]!.split(' ').map(Number);
    if (failed !== 0) throw new Error(`${failed} of ${count} requests failed under load.\n${stdout}`);
    return (this.process.cpuMicroseconds() - before) / count!;
  }

  stop(): Promise<void> {
    this.#agent.destroy();
    return this.process.stop();
  }
}

/** Fails early, and with advice, on a machine that cannot make load. */
export function requireLoadTools(): void {
  if (process.platform !== 'linux')
    throw new Error('This row needs Linux, whose /proc tells the CPU time of a process.');
  try {
    execFileSync('wrk', ['--version'], { stdio: 'ignore' });
  } catch (error) {
    // wrk exits with 1 after printing its version.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') return;
    throw new Error('This row needs wrk. Install it, as with "apt install wrk".');
  }
}
