import type { IncomingMessage } from 'node:http';

/** Express and Connect take the mount path off `url`, and keep the whole in `originalUrl`. Only Express names the path. */
type MountedRequest = IncomingMessage & { readonly originalUrl?: string; readonly baseUrl?: string };

const ORIGIN = /^https?:\/\/[^/?]*/i;

/** The whole target of a request that another server may have mounted or rewritten, and the path it is mounted at. */
export function unmount({ url = '/', originalUrl = url, baseUrl }: MountedRequest): [target: string, mount: string] {
  if (originalUrl === url) return [url, ''];
  const whole = originalUrl.replace(ORIGIN, '');
  const rest = url.replace(ORIGIN, '');
  // At the mount path itself, the server has added a slash that the client did not send.
  const sent = whole.endsWith(rest) ? rest : rest.replace(/^\/(?=\?|$)/, '');
  const mount = baseUrl ?? (whole.endsWith(sent) && sent !== '' ? whole.slice(0, -sent.length) : undefined);
  if (mount === undefined) return sent === '' ? [originalUrl, whole] : [url, ''];
  return [whole === mount + sent ? originalUrl : mount + rest, mount];
}
