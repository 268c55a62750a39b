import { FingerpostError } from 'fingerpost';
import { CONNECT_TIMEOUT, type Client } from './client.js';

export interface LinkOptions {
  readonly createClient: () => Client;
  /** For each command, in milliseconds. */
  readonly timeout: number;
  /** Runs on each new connection before it counts as up. */
  readonly prepare?: (client: Client) => Promise<unknown>;
  readonly onUp: () => void;
  readonly onDown: (cause: unknown) => void;
}

const RECONNECT_DELAY = 250;
const HEARTBEAT = 2000;
const LAST_CHANCE = 20;

/** Rejects where `work` takes too long. */
function within<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`No answer came within ${ms} ms.`));
    // It may be this process that was held up, so the event loop gets time to send the command and read the answer.
    let timer = setTimeout(() => (timer = setTimeout(() => setImmediate(giveUp), LAST_CHANCE)), ms);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

const unavailable = (cause?: unknown): FingerpostError =>
  new FingerpostError('store-unavailable', 'Redis is not available.', { cause });

/**
 * One connection that mends itself. Any failure or late answer drops it, so that the commands after that one fail at
 * once and do not each wait for their time-out.
 */
export class Link {
  /** Resolves when the first attempt to connect is over, however it went. */
  readonly tried: Promise<void>;
  readonly #options: LinkOptions;
  #client: Client | undefined;
  #up = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: LinkOptions) {
    this.#options = options;
    this.tried = this.#connect();
  }

  async send(...command: (string | Buffer)[]): Promise<unknown> {
    const client = this.#client;
    if (client === undefined || !this.#up) throw unavailable();
    try {
      return await within(this.#options.timeout, client.sendCommand(command));
    } catch (cause) {
      this.#drop(client, cause);
      throw unavailable(cause);
    }
  }

  close(): void {
    const client = this.#client;
    this.#client = undefined;
    this.#up = false;
    clearTimeout(this.#timer);
    if (client?.isOpen === true) client.destroy();
  }

  async #connect(): Promise<void> {
    const { createClient, prepare, timeout, onUp } = this.#options;
    const client = (this.#client = createClient());
    client.on('error', (error) => this.#drop(client, error));
    try {
      const connected = client.connect().then(() => prepare?.(client));
      await within(CONNECT_TIMEOUT, connected);
      await within(timeout, client.sendCommand(['PING']));
    } catch (error) {
      return this.#drop(client, error);
    }
    if (this.#client !== client) return;
    this.#up = true;
    // A connection that the network has lost in silence would otherwise pass for a quiet one.
    this.#timer = setInterval(() => void this.send('PING').catch(() => {}), HEARTBEAT);
    onUp();
  }

  #drop(client: Client, cause: unknown): void {
    if (this.#client !== client) return;
    this.close();
    this.#timer = setTimeout(() => void this.#connect(), RECONNECT_DELAY);
    this.#options.onDown(cause);
  }
}
