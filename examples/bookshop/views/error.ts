import { type View, html } from 'fingerpost';
import { HomeController } from '../controllers/home.js';
import { texts } from '../texts/index.js';
import { justIn } from './components.js';
import { site } from './layout.js';
import { searchForm } from './partials.js';

export const errorPage: View<number> = (status, view) => {
  const t = texts(view);
  const known = ([401, 403, 404, 413] as const).find((each) => each === status);
  const { title, text } = t.errors[known ?? (status < 500 ? 400 : 500)];
  return view.layout(site, {
    title,
    unlisted: true,
    // The database may be what failed, so the page for a fault asks nothing of it.
    footer: status >= 500 ? html`` : undefined,
    body: html`<section class="error-page">
        <p class="status">${status}</p>
        <h1>${title}</h1>
        <p class="lead">${text}</p>
        ${status === 404 ? view.partial(searchForm) : view.link(t.errors.home, HomeController, 'index', {}, { attributes: { class: 'button' } })}
      </section>
      ${status === 404 && view.partial(justIn)}`,
  });
};
