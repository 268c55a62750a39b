import { type Html, type View, html } from 'fingerpost';
import { BooksController } from '../controllers/books.js';
import type { Author } from '../data/authors.js';
import type { Book } from '../data/books.js';
import { texts } from '../texts/index.js';
import { site } from './layout.js';
import { bookGrid } from './partials.js';

export const authorsPage: View<readonly Author[]> = (authors, view) => {
  const t = texts(view);
  const card = (author: Author): Html =>
    html`<li class="card">
      <p class="eyebrow">${author.born}–${author.died}</p>
      <h2>${view.link(author.name, BooksController, 'authors', { name: author.handle })}</h2>
      <p>${author.about[t.locale]}</p>
    </li>`;
  return view.layout(site, {
    title: t.authors.title,
    body: html`<h1>${t.authors.title}</h1>
      <ul class="cards">
        ${authors.map(card)}
      </ul>`,
  });
};

export const authorPage: View<{ author: Author; books: readonly Book[] }> = ({ author, books }, view) => {
  const t = texts(view);
  return view.layout(site, {
    title: author.name,
    description: author.about[t.locale],
    body: html`<section>
        <p class="eyebrow">${view.link(t.authors.title, BooksController, 'authors')} · ${author.born}–${author.died}</p>
        <h1>${author.name}</h1>
        <p class="lead">${author.about[t.locale]}</p>
      </section>
      <section>
        <header class="heading">
          <h2>${t.books.title}</h2>
          ${view.link(t.books.by(author.name), BooksController, 'byAuthor', { authorId: author.id })}
        </header>
        ${view.partial(bookGrid, books)}
      </section>`,
  });
};
