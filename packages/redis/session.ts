import type { Logger } from 'fingerpost';
import { CONNECT_TIMEOUT, type Client } from './client.js';
import { Link } from './link.js';
import { OutageLog } from './outage.js';

export interface SessionOptions {
  readonly url: string;
  readonly prefix: string;
  readonly timeout: number;
}

export interface Subscriber {
  /** Tells its own messages from those of others. */
  readonly id: string;
  readonly name: string;
  readonly onChange: () => void;
}

/** The connections to one server, while anything uses them: one for commands, and one to listen on if anything does. */
export class Session {
  readonly commands: Link;
  readonly #createClient: () => Client;
  readonly #channel: string;
  readonly #timeout: number;
  readonly #outage: OutageLog;
  readonly #subscribers = new Set<Subscriber>();
  /** Messages that could not be sent yet. */
  readonly #unsent = new Set<string>();
  #listening: Link | undefined;

  constructor(createClient: () => Client, { url, prefix, timeout }: SessionOptions, logger: Logger | undefined) {
    this.#createClient = createClient;
    this.#channel = `${prefix}v1:changes`;
    this.#timeout = timeout;
    this.#outage = new OutageLog(url, logger);
    this.commands = new Link({
      createClient,
      timeout,
      onDown: (cause) => this.#outage.down('commands', cause),
      onUp: () => {
        this.#outage.up('commands');
        const unsent = [...this.#unsent];
        this.#unsent.clear();
        for (const message of unsent) void this.#send(message);
      },
    });
  }

  async subscribe(subscriber: Subscriber): Promise<void> {
    this.#listening ??= new Link({
      createClient: this.#createClient,
      // No request waits for this link, and each loss of it costs a reload.
      timeout: Math.max(this.#timeout, CONNECT_TIMEOUT),
      prepare: (client) => client.subscribe(this.#channel, (message) => this.#receive(message)),
      onDown: (cause) => this.#outage.down('listening', cause),
      onUp: () => {
        this.#outage.up('listening');
        // Redis keeps no messages, so anything may have changed meanwhile.
        for (const { onChange } of this.#subscribers) onChange();
      },
    });
    await Promise.all([this.#listening.tried, this.commands.tried]);
    this.#subscribers.add(subscriber);
  }

  unsubscribe(subscriber: Subscriber): boolean {
    return this.#subscribers.delete(subscriber);
  }

  publish({ id, name }: Subscriber): Promise<void> {
    return this.#send(`${id} ${name}`);
  }

  async #send(message: string): Promise<void> {
    await this.commands.send('PUBLISH', this.#channel, message).catch(() => this.#unsent.add(message));
  }

  #receive(message: string): void {
    const space = message.indexOf(' ');
    const [sender, changed] = [message.slice(0, space), message.slice(space + 1)];
    for (const { id, name, onChange } of this.#subscribers) if (name === changed && id !== sender) onChange();
  }

  close(): void {
    this.commands.close();
    this.#listening?.close();
    this.#outage.close();
  }
}
