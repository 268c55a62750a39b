import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Child, contestantCommand, pinned } from './child.js';

export interface Request {
  readonly method: string;
  readonly path: string;
  readonly token?: string;
  /** JSON. */
  readonly body?: string;
}

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

const SCRIPT = fileURLToPath(new URL('../../harness/load.lua', import.meta.url));
const CONNECTIONS = 50;

/** Writes requests down for wrk, and gives the file's path. */
export function saveRequests(name: string, requests: readonly Request[]): string {
  const folder = new URL('../generated/', import.meta.url);
  const file = fileURLToPath(new URL(`${name}.tsv`, folder));
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    file,
    requests.map(({ method, path, token, body }) => [method, path, token, body].join('\t')).join('\n'),
  );
  return file;
}

/** A contestant's server on a loopback port of its own. */
export class Server {
  readonly #child: Child;
  readonly #url: string;
  readonly #agent = new Agent({ keepAlive: true });

  private constructor(child: Child, url: string) {
    this.#child = child;
    this.#url = url;
  }

  static async start(file: string, env: Record<string, string>, pin: boolean): Promise<Server> {
    const command = contestantCommand(`servers/${file}`);
    const child = new Child(pin ? pinned(0, command) : command, env);
    const { port } = new URL(await child.read());
    return new Server(child, `http://127.0.0.1:${port}`);
  }

  async send({ method, path, token, body }: Request): Promise<Answer> {
    const headers = {
      ...(token !== undefined && { authorization: token }),
      ...(body !== undefined && { 'content-type': 'application/json' }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(this.#url + path, { method, headers, agent: this.#agent }, resolve)
        .on('error', reject)
        .end(body);
    });
    return { status: response.statusCode!, headers: response.headers, body: await text(response) };
  }

  /** Requests a second under wrk. A single failed request voids the figure. */
  load(requestsFile: string, seconds: number): number {
    const options = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '--timeout', '10s', '-s', SCRIPT];
    const [program, ...args] = pinned(1, ['wrk', ...options, this.#url, '--', requestsFile]);
    const output = execFileSync(program!, args, { encoding: 'utf8' });
    const [count, microseconds, failed] = /^result (.*)/m.exec(output)![1]!.split(' ').map(Number);
    if (failed !== 0 || count === 0) throw new Error(`${failed} of ${count} requests failed under load.\n${output}`);
    return (count! / microseconds!) * 1e6;
  }

  residentMegabytes(): number {
    return (
      (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.#child.pid)], { encoding: 'utf8' })) * 1024) / 1e6
    );
  }

  stop(): Promise<void> {
    this.#agent.destroy();
    return this.#child.stop();
  }
}

/** Fails early, and with advice, on a machine that cannot make load. */
export function requireWrk(): void {
  try {
    execFileSync('wrk', ['--version'], { stdio: 'ignore' });
  } catch (error) {
    // wrk exits with 1 after printing its version.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') return;
    throw new Error('This row needs wrk. Install it, as with "apt install wrk" or "brew install wrk".');
  }
}
