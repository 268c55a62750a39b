import { FingerpostError } from 'fingerpost';

/** The part of a `@redis/client` client that is used here. */
export interface Client {
  readonly isOpen: boolean;
  connect(): Promise<unknown>;
  destroy(): void;
  on(event: 'error', listener: (error: unknown) => void): unknown;
  sendCommand(command: readonly (string | Buffer)[]): Promise<unknown>;
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
}

export const CONNECT_TIMEOUT = 2000;

/** Gives a function that makes a client for one connection, whose replies are bytes. */
export async function loadClient(url: string): Promise<() => Client> {
  const { createClient, RESP_TYPES } = await import('@redis/client').catch((cause: unknown) => {
    const message = 'fingerpost/redis could not load the package @redis/client. Run: npm install @redis/client';
    throw new FingerpostError('missing-package', message, { cause });
  });
  return () =>
    createClient({
      url,
      // Every Redis and Valkey speaks this version, and both major versions of the client read it alike.
      RESP: 2,
      disableOfflineQueue: true,
      // The client's own reconnecting cannot give up on a server that is connected but silent.
      socket: { reconnectStrategy: false, connectTimeout: CONNECT_TIMEOUT },
      commandOptions: { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } },
    });
}
