import { LinkError, type Route, RouteTable, type RouteValues } from 'fingerpost/routing';

let root: Route | undefined;

/** Adds values to a link's query, written as the route table writes them. */
export function withQuery(path: string, values: Readonly<RouteValues>): string {
  const link = (root ??= new RouteTable([{ template: '' }]).routes[0]!).link(values);
  if (typeof link !== 'string') throw new LinkError(link.code, link.message);
  return link === '/' ? path : `${path}${path.includes('?') ? '&' : '?'}${link.slice('/?'.length)}`;
}
