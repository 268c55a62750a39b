import { type View, html } from 'fingerpost';
import type { Page } from '../data/pages.js';
import { site } from './layout.js';

export const editablePage: View<Page> = ({ title, body }, view) =>
  view.layout(site, {
    title,
    body: html`<article class="prose">
      <h1>${title}</h1>
      ${body.split(/(?:\r?\n){2,}/).map((paragraph) => html`<p>${paragraph}</p>`)}
    </article>`,
  });
