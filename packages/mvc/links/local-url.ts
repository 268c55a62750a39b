/** Whether a browser would stay on this site. It drops tabs and line breaks, and reads `//` and `/\` as another host. */
export function isLocalUrl(url: unknown): url is string {
  return typeof url === 'string' && /^~?\/(?![/\\])\P{Cc}*$/u.test(url);
}
