import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers';
import type { RequestListener } from './connection.js';

interface WaitingRequest {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** Carries the request's own `AsyncLocalStorage` values, such as its trace, into the batch. */
  readonly scope: AsyncResource;
}

/**
 * Gathers the requests that one turn of the event loop reads, and starts them in order at the end of that turn.
 * Parsing them all and then answering them all keeps each kind of code in the processor's caches, so a busy server
 * does far less work than if it changed between the two for every request. No request waits for another to arrive.
 */
export class RequestBatch {
  readonly #listener: RequestListener;
  #waiting: WaitingRequest[] = [];

  constructor(listener: RequestListener) {
    this.#listener = listener;
  }

  add(request: IncomingMessage, response: ServerResponse): void {
    const scope = new AsyncResource('fingerpost.request');
    if (this.#waiting.push({ request, response, scope }) === 1) setImmediate(this.start);
  }

  /** Starts the waiting requests now. */
  readonly start = (): void => {
    const waiting = this.#waiting;
    this.#waiting = [];
    for (const { request, response, scope } of waiting) {
      try {
        scope.runInAsyncScope(this.#listener, undefined, request, response);
      } catch (error) {
        // It stays an uncaught error, but the other requests are not lost with it.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  };
}
