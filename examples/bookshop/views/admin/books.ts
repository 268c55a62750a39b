import { type Html, type View, html } from 'fingerpost';
import { AdminBooksController } from '../../controllers/admin/books.js';
import { BooksController } from '../../controllers/books.js';
import type { Author } from '../../data/authors.js';
import { type Book, LANGUAGES, SUBJECTS } from '../../data/books.js';
import type { Paged } from '../../data/paging.js';
import { bookAddress } from '../../slugs.js';
import { texts } from '../../texts/index.js';
import { cover } from '../partials.js';
import { admin } from './layout.js';

export const bookTable: View<Paged<Book>> = (books, view) => {
  const t = texts(view);
  const row = (book: Book): Html =>
    html`<tr>
      <td>${view.link(book.title, AdminBooksController, 'edit', { id: book.id })}</td>
      <td class="wide-only">${book.authorName}</td>
      <td class="wide-only">${book.year}</td>
      <td>${t.money(book.price)}</td>
    </tr>`;
  return view.layout(admin, {
    title: t.books.title,
    action: view.link(t.admin.addBook, AdminBooksController, 'blank', {}, { attributes: { class: 'button' } }),
    body: html`<table>
        <thead>
          <tr>
            <th>${t.book.title}</th>
            <th class="wide-only">${t.book.author}</th>
            <th class="wide-only">${t.book.year}</th>
            <th>${t.book.price}</th>
          </tr>
        </thead>
        <tbody>
          ${books.items.map(row)}
        </tbody>
      </table>
      ${view.pager(books)}`,
  });
};

export const bookEditor: View<{ book?: Book; authors: readonly Author[] }> = ({ book, authors }, view) => {
  const t = texts(view);
  const form = book
    ? view.form(AdminBooksController, 'update', { id: book.id }, { model: book })
    : view.form(AdminBooksController, 'create');
  const choices = {
    author: authors.map(({ id, name }) => ({ value: id, label: name })),
    language: LANGUAGES.map((value) => ({ value, label: t.languages[value] })),
    subject: SUBJECTS.map((value) => ({ value, label: t.subjects[value] })),
  };
  return view.layout(admin, {
    title: book?.title ?? t.admin.addBook,
    action: book && view.link(t.admin.view, BooksController, 'show', bookAddress(book)),
    body: html`<div class="columns">
      <form ${form.attributes}>
        ${form.summary()} ${form.field('title', { label: t.book.title })}
        ${form.field('authorId', { label: t.book.author, type: 'select', choices: choices.author })}
        <div class="field-row">
          ${form.field('language', { label: t.book.language, type: 'select', choices: choices.language })}
          ${form.field('subject', { label: t.book.subject, type: 'select', choices: choices.subject })}
          ${form.field('year', { label: t.book.year })} ${form.field('price', { label: t.book.price })}
        </div>
        ${form.field('blurb.en', { label: t.book.blurb.en, type: 'textarea', attributes: { rows: 3 } })}
        ${form.field('blurb.de', { label: t.book.blurb.de, type: 'textarea', attributes: { rows: 3 } })}
        <button>${t.save}</button>
      </form>
      ${book && view.partial(sidebar, book)}
    </div>`,
  });
};

const sidebar: View<Book> = (book, view) => {
  const t = texts(view).admin;
  const { id } = book;
  const upload = view.form(AdminBooksController, 'uploadCover', { id });
  return html`<div class="card">
    <h2>${t.cover}</h2>
    <div class="preview">${view.partial(cover, book)}</div>
    <form ${upload.attributes}>
      ${upload.field('cover', { label: t.coverFile, hint: t.coverHint, attributes: { accept: 'image/png, image/jpeg' } })}
      <button>${t.upload}</button>
    </form>
    ${book.cover && html`<form ${view.form(AdminBooksController, 'removeCover', { id }).attributes} class="actions"><button class="quiet">${t.removeCover}</button></form>`}
    <details>
      <summary>${t.deleteBook}</summary>
      <form ${view.form(AdminBooksController, 'remove', { id }).attributes}>
        <p>${t.deleteWarning}</p>
        <button class="danger">${texts(view).delete}</button>
      </form>
    </details>
  </div>`;
};
