import type { IncomingMessage, ServerResponse } from 'node:http';
import type { App } from 'fingerpost';
import { NodeExchange } from './node-exchange.js';

export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void;

/** A listener for `http.createServer`, or a middleware for Express or Connect that passes on what no route takes. */
export function toNodeHandler(app: App): NodeHandler {
  return (request, response, next) => {
    const exchange = new NodeExchange(request, response, app.settings.limits, next);
    if (app.isReady) app.handle(exchange);
    else void app.ready().then(() => app.handle(exchange));
  };
}
