import type { IncomingMessage, ServerResponse } from 'node:http';

export type Listener = (request: IncomingMessage, response: ServerResponse) => void;

/**
 * Calls `listener` once the earlier responses on the connection have gone, and never after one that closed it.
 * So pipelined requests take effect in order (RFC 9112, section 9.3.2).
 */
export function inTurn(request: IncomingMessage, response: ServerResponse, listener: Listener): void {
  if (response.socket === null) response.once('socket', () => process.nextTick(inTurn, request, response, listener));
  else if (!request.socket.writableEnded) listener(request, response);
}
