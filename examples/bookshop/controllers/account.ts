import {
  Authorize,
  Controller,
  HttpGet,
  HttpPost,
  Inject,
  RoutePrefix,
  Sitemap,
  flash,
  invalid,
  redirect,
  signIn,
  signOut,
  view,
} from 'fingerpost';
import { Accounts } from '../data/accounts.js';
import { Credentials, PasswordChange, ReturnQuery } from '../schemas.js';
import { texts } from '../texts/index.js';
import { accountPage, signInPage } from '../views/account.js';
import { HomeController } from './home.js';

@RoutePrefix('account')
@Sitemap(false)
@Inject(Accounts)
export class AccountController extends Controller {
  constructor(private readonly accounts: Accounts) {
    super();
  }

  @HttpGet('sign-in', { query: ReturnQuery })
  signInForm({ returnUrl }: { returnUrl?: string }) {
    return view(signInPage, { returnUrl });
  }

  @HttpPost('sign-in', { query: ReturnQuery, body: Credentials, onInvalid: 'signInForm' })
  async signIn({ returnUrl }: { returnUrl?: string }, { name, password }: Credentials) {
    const t = texts(this.context).account;
    const user = await this.accounts.verify(name, password);
    if (user === undefined) return invalid({ password: t.wrong });
    signIn(this.context, user);
    flash(this.context, t.signedIn(user.name));
    return redirect(this.url.isLocal(returnUrl) ? returnUrl : this.url.action(HomeController, 'index'));
  }

  @HttpPost('sign-out')
  signOut() {
    signOut(this.context);
    flash(this.context, texts(this.context).account.signedOut);
    return redirect(this.url.action(HomeController, 'index'));
  }

  @HttpGet('')
  @Authorize()
  index() {
    return view(accountPage, this.context.user!.name);
  }

  @HttpPost('', { body: PasswordChange, onInvalid: 'index' })
  @Authorize()
  async changePassword(_: {}, { current, next }: PasswordChange) {
    const t = texts(this.context).account;
    const { name } = this.context.user!;
    if (!(await this.accounts.verify(name, current))) return invalid({ current: t.wrongPassword });
    signIn(this.context, await this.accounts.changePassword(name, next));
    flash(this.context, t.changed);
    return redirect(this.url.action(AccountController, 'index'));
  }
}
