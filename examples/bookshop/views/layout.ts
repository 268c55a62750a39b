import { type Html, type View, html } from 'fingerpost';
import { AccountController } from '../controllers/account.js';
import { HomeController } from '../controllers/home.js';
import { texts } from '../texts/index.js';
import { pageLinks } from './components.js';

export interface Sections {
  readonly title: string;
  readonly description?: string;
  /** A form, an error, a search or an empty list is nothing for a search engine. */
  readonly unlisted?: boolean;
  /** The page number, where it is part of the page's address. */
  readonly page?: number;
  /** In place of the links to the editable pages, which need the database. */
  readonly footer?: Html;
  readonly body: Html;
}

export const site: View<Sections> = ({ title, description, unlisted, page = 1, footer, body }, view) => {
  const t = texts(view);
  const icon = view.url.content('~/assets/favicon.svg');
  const query = page > 1 ? { page } : {};
  return html`<!doctype html>
    <html lang="${t.locale}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · ${t.shop}</title>
        <meta name="description" content="${description ?? t.home.lead}" />
        ${unlisted ? html`<meta name="robots" content="noindex" />` : [view.canonicalTag({ query }), view.hreflangTags({ query })]}
        <link rel="icon" href="${icon}" />
        <link rel="stylesheet" href="${view.url.content('~/assets/site.css')}" />
      </head>
      <body>
        <a class="skip" href="#content">${t.skip}</a>
        <header class="masthead">
          <a class="brand" href="${view.url.action(HomeController, 'index')}"
            ><img src="${icon}" alt="" width="32" height="32" />${t.shop}</a
          >
          ${view.menu('main')}
          ${view.user ? view.link(t.account.title, AccountController, 'index') : view.link(t.account.signIn, AccountController, 'signInForm')}
          ${view.languageSwitch()}
        </header>
        <main id="content">
          ${view.flash.map((message) => html`<p class="flash" role="status">${message}</p>`)} ${body}
        </main>
        <footer class="colophon">
          <p>${t.shop}. ${t.tagline}</p>
          ${footer ?? view.partial(pageLinks)}
        </footer>
      </body>
    </html>`;
};
