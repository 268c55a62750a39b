import type { Plugin } from '../../app/plugin.js';
import { andThen } from '../../async.js';
import { FlashMessages } from '../../contracts/flash-messages.js';
import { SessionAuthenticator, SessionCookieName } from '../../contracts/sessions.js';
import { FingerpostError } from '../../errors.js';
import type { User } from '../../index.js';
import type { Context } from '../../pipeline/context.js';
import type { FilterObject } from '../../pipeline/filter.js';
import { Authenticator } from '../../pipeline/user.js';
import { instance, scoped } from '../../services/registration.js';
import { type CookieAuthOptions, checkOptions, secretsOf } from './options.js';
import { SealedCookie } from './sealed-cookie.js';
import { Sealer } from './sealer.js';
import { Visit, type VisitOptions } from './visit.js';

const SESSION_SECONDS = 14 * 24 * 60 * 60;
const FLASH_SECONDS = 5 * 60;

/** It stands outside status pages, which may show messages too. */
const sealCookies: FilterObject = {
  name: 'cookieAuth',
  stage: 'request',
  order: -2000,
  handle(context, next) {
    const visit = context.services.get(Visit);
    return andThen(visit.open(), () => next().then(() => visit.close()));
  },
};

/** Keeps the signed-in user and flash messages in sealed cookies. The server stores nothing. */
export function cookieAuth(options: CookieAuthOptions): Plugin;
export function cookieAuth(options: CookieAuthOptions = { secrets: [] }): Plugin {
  const { name = 'session', maxAge = SESSION_SECONDS, validate } = options;
  const sealer = new Sealer(secretsOf(options) as string[]);
  const visitOptions: VisitOptions = {
    sessionCookie: new SealedCookie(name, maxAge, sealer, options),
    flashCookie: new SealedCookie(`${name}-flash`, FLASH_SECONDS, sealer, options),
    validate,
  };
  return {
    name: 'cookieAuth',
    filters: [sealCookies],
    services: [
      scoped(Visit, (context) => new Visit(context, visitOptions)),
      instance(SessionAuthenticator, ({ services }) => services.get(Visit).user()),
      instance(SessionCookieName, (at) => visitOptions.sessionCookie.nameAt(at)),
      instance(FlashMessages, { take: ({ services }) => services.get(Visit).take() }),
    ],
    check: (_app, { report }) => checkOptions(options, report),
  };
}

function visitOf(context: Context, caller: string): Visit {
  const visit = context.services.find(Visit);
  if (visit !== undefined) return visit;
  throw new FingerpostError('missing-plugin', `${caller} needs its plugin. Add cookieAuth({ secrets }) to plugins.`);
}

/** The options of `signIn`. */
export interface SignInOptions {
  /** `false` also ends the session when the browser closes, as an unticked "Remember me" should. */
  readonly persistent?: boolean | undefined;
}

/** Makes this the user of this request and of the client's later ones. There is nothing to await. */
export function signIn(context: Context, user: User, options?: SignInOptions): void {
  visitOf(context, 'signIn').signIn(user, options?.persistent ?? true);
  if (context.services.find(Authenticator) !== undefined) return;
  context.app.settings.logger.warn(
    { code: 'missing-plugin' },
    'signIn set a session that nothing reads. Add authentication() to plugins.',
  );
}

/** Ends the client's session. */
export function signOut(context: Context): void {
  visitOf(context, 'signOut').signOut();
}

/** Leaves a message for the next page that shows messages, usually the one after a redirect. */
export function flash(context: Context, message: string): void {
  visitOf(context, 'flash').flash(message);
}
