import { LinkError } from 'fingerpost/routing';
import type { Settings } from '../app/settings.js';
import { hostnameOf, portOf } from '../http/host.js';
import type { Context } from '../pipeline/context.js';
import type { Link } from './link-target.js';
import type { LinkOptions } from './link-types.js';
import { withQuery } from './query-string.js';

/** The origin for a route that is bound to `host`. In development it keeps the port that the request came in on. */
function originAt(host: string, { urls, development }: Settings, context: Context | undefined): string {
  const model = (development ? context?.request : undefined) ?? urls.origin ?? context?.request;
  const port = portOf(host) === '' ? portOf(model?.host ?? '') : '';
  return `${model?.scheme ?? 'https'}://${host}${port && `:${port}`}`;
}

/** The app's own origin, if one can be trusted. An unchecked `Host` never is: it could point a link in an email anywhere. */
export function ownOrigin({ urls, allowedHosts }: Settings, context: Context | undefined): string | undefined {
  if (urls.origin !== undefined) return `${urls.origin.scheme}://${urls.origin.host}`;
  if (context !== undefined && (allowedHosts !== undefined || context.matched?.host !== undefined)) {
    return `${context.request.scheme}://${context.request.host}`;
  }
  const only = allowedHosts?.find((host) => !host.startsWith('*'));
  return only && `https://${only}`;
}

function originFor({ host }: Link, absolute: boolean, settings: Settings, context: Context | undefined): string {
  if (host !== undefined) {
    const current = context?.request.host ?? '';
    const isCurrent = hostnameOf(host) === hostnameOf(current) && [portOf(current), ''].includes(portOf(host));
    return isCurrent && !absolute ? '' : originAt(host, settings, context);
  }
  const origin = absolute ? ownOrigin(settings, context) : '';
  if (origin !== undefined) return origin;
  throw new LinkError(
    'no-origin',
    "An absolute link needs a host that can be trusted. Set urls.origin, as in 'https://example.com', or allowedHosts.",
  );
}

/** Puts the origin, where one is needed, and the base path before a link. */
export function formatUrl(
  link: Link,
  options: LinkOptions | undefined,
  settings: Settings,
  context: Context | undefined,
): string {
  const base = context === undefined ? settings.urls.basePath : context.request.basePath;
  let { path } = link;
  if (base !== '')
    path = base + (!settings.urls.trailingSlash && (path === '/' || path.startsWith('/?')) ? path.slice(1) : path);
  if (options === undefined && link.host === undefined) return path;
  if (options?.query !== undefined) path = withQuery(path, options.query);
  if (options?.fragment)
    path += `#${encodeURIComponent(options.fragment.replace(/^#/, '')).replace(/%(?:2F|3A|3D|3F|26|2C|40)/g, decodeURIComponent)}`;
  return originFor(link, options?.absolute === true, settings, context) + path;
}
