import type { Socket } from 'node:net';

const QUIET_TIME = 2000;
const TOTAL_TIME = 30_000;

/**
 * Closes our side, and goes on discarding what the client sends for a while. Closing both at once would reset the
 * connection, and a client that is still sending would lose the answer (RFC 9112, section 9.6).
 */
export function linger(socket: Socket): void {
  if (!socket.writable) return;
  const close = (): void => void socket.destroy();
  const timer = setTimeout(close, TOTAL_TIME).unref();
  socket.once('close', () => clearTimeout(timer));
  socket.setTimeout(QUIET_TIME, close).end();
}
