import type { IncomingMessage, ServerResponse } from 'node:http';
import type { App } from 'fingerpost';
import { starts } from './diagnostics.js';
import { unmount } from './mount.js';
import { type ExchangeHost, NodeExchange } from './node-exchange.js';
import { sendRefusal } from './refusal.js';
import { inTurn } from './turn.js';

/** A listener for `node:http`, and a middleware for Express or Connect. */
export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void;

/** Runs the app in a server of your own. Mounted in Express or Connect, it passes on what no route takes. */
export function toNodeHandler(app: App): NodeHandler {
  const { limits, logger } = app.settings;
  const host: ExchangeHost = { limits, sharesResponses: true, invitesBodies: false, unanswered: 0 };

  return (request, response, next) => {
    const handle = (): void => {
      const exchange = new NodeExchange(request, response, host);
      [exchange.target, exchange.mountPath] = unmount(request);
      exchange.pass = next;
      if (starts.hasSubscribers) starts.publish({ request, response });
      app.handle(exchange);
    };
    const fail = (err: unknown): void => {
      if (next !== undefined) return next(err ?? new Error('The app failed to start.'));
      logger.error({ err }, 'The app failed to start. The next request tries again.');
      sendRefusal(response, { status: 503, detail: 'The app has not started.' });
    };
    inTurn(request, response, app.isReady ? handle : () => void app.ready().then(handle, fail));
  };
}
