import { once } from 'node:events';
import { type AddressInfo, type Server, connect } from 'node:net';
import { FingerpostError } from 'fingerpost';

export type Address = { readonly port: number; readonly host: string } | { readonly path: string };

/** Removes the socket file that a killed process left, and nothing else. */
async function removeStaleSocket(path: string): Promise<void> {
  const { lstat, unlink } = await import('node:fs/promises');
  if ((await lstat(path).catch(() => undefined))?.isSocket() !== true) return;
  const probe = connect(path);
  try {
    await once(probe, 'connect');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') await unlink(path);
  } finally {
    probe.destroy();
  }
}

function explain({ code, message }: NodeJS.ErrnoException, address: Address): FingerpostError {
  const [kind, place] =
    'path' in address ? ['socket', `The socket ${address.path}`] : ['port', `Port ${address.port} of ${address.host}`];
  if (code === 'EADDRINUSE')
    return new FingerpostError(
      'port-in-use',
      `${place} is in use. Stop what listens there, or give serve another ${kind}.`,
    );
  // A missing folder is reported as EACCES too.
  const allowed =
    'path' in address ? 'in a folder that exists, and that this user may write to' : 'that this user may open';
  const fix = code === 'EACCES' ? `Give serve a ${kind} ${allowed}.` : 'Give serve an address of this machine.';
  return new FingerpostError('cannot-listen', `${place} cannot be opened (${message}). ${fix}`);
}

/** Starts listening, and gives the origin at which this machine reaches the server. */
export async function listen(server: Server, address: Address, scheme: 'http' | 'https'): Promise<string> {
  try {
    if ('path' in address) await removeStaleSocket(address.path);
    await once(server.listen(address), 'listening');
  } catch (error) {
    throw explain(error as NodeJS.ErrnoException, address);
  }
  if ('path' in address) return `${scheme}+unix://${encodeURIComponent(address.path)}`;
  const host = address.host === '0.0.0.0' ? '127.0.0.1' : address.host === '::' ? '::1' : address.host;
  return `${scheme}://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}
