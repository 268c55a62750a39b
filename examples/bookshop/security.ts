import { type Context, type Filter, type MaybePromise, SessionAuthenticator, type User } from 'fingerpost';
import { Accounts } from './data/accounts.js';

/** A program sends a bearer token. A browser sends the session cookie. */
export function authenticate(context: Context): MaybePromise<User | undefined> {
  const token = /^Bearer +(\S+)$/i.exec(context.request.header('authorization') ?? '')?.[1];
  const { services } = context;
  return token === undefined ? services.get(SessionAuthenticator)(context) : services.get(Accounts).holderOf(token);
}

/** The account as it is now, unless it is gone or its password has changed since the session began. */
export function validateSession(user: User, { services }: Context): User | undefined {
  const account = services.get(Accounts).find(user.name);
  return account?.passwordChanges === user.passwordChanges ? account : undefined;
}

const POLICY = "default-src 'self'; script-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/** The shop has no scripts, so none may run. And no browser may take an upload for anything but its stated type. */
export const securityHeaders: Filter = {
  name: 'securityHeaders',
  stage: 'request',
  // Outside the status pages, so that they get the headers too.
  order: -1500,
  async handle({ response }, next) {
    await next();
    response.headers.set('content-security-policy', POLICY);
    response.headers.set('x-content-type-options', 'nosniff');
  },
};
