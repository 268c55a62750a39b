import { Server } from 'node:net';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { App } from 'fingerpost';
import { UsageError } from '../outcome.js';

type Exports = Readonly<Record<string, unknown>>;

/** By its shape, since the app may come from another copy of this package. */
function isApp(value: unknown): value is App {
  const app = value as Partial<App> | null | undefined;
  return Array.isArray(app?.routes) && typeof app.explain === 'function';
}

/** A module that starts a server must neither clash with the one that is running, nor take its visitors. */
function moveServersAside(): void {
  const listen = Reflect.get(Server.prototype, 'listen') as (...args: unknown[]) => Server;
  Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
    return listen.call(this, 0, '127.0.0.1', ...args.filter((each) => typeof each === 'function'));
  };
}

/** Imports the module and gives its app. It may export the app, a promise of it, or a function that makes it. */
export async function loadApp(file: string): Promise<App> {
  moveServersAside();
  const exported = (await import(pathToFileURL(resolve(file)).href)) as Exports;
  // The exports of a CommonJS module are members of its default.
  const inner = exported['default'] as Exports | null | undefined;
  const offers = await Promise.all([exported['default'], exported['app'], inner?.['default'], inner?.['app']]);
  const factory = offers.find((offer): offer is () => unknown => typeof offer === 'function' && offer.length === 0);
  const app = offers.find(isApp) ?? (await factory?.());
  if (isApp(app)) return app;
  const names = Object.keys(exported).join(', ') || 'nothing';
  throw new UsageError(
    'no-app',
    `${file} exports no app (it exports ${names}).\nWrite "export default createApp(...)" or "export const app = createApp(...)".`,
  );
}
