import { type MaybePromise, then } from '../async.js';
import type { ModelState } from '../binding/model-state.js';
import { FlashMessages } from '../contracts/flash-messages.js';
import { FingerpostError } from '../errors.js';
import type { User } from '../index.js';
import type { UrlHelper } from '../links/url-helper.js';
import type { Context } from '../pipeline/context.js';
import type { RouteInfo } from '../pipeline/route-info.js';
import type { Services } from '../services/registration.js';
import { Html } from './html/fragment.js';
import { TEXT, write } from './html/positions.js';
import { type ViewData, viewData } from './view-data.js';
import { ViewEngine } from './view-engine.js';

/** A page, layout, partial or component: a function of its model. */
export type View<Model = void> = (model: Model, view: ViewContext) => MaybePromise<Html>;

/** Shows a view inside another. */
export interface RenderPartial {
  (name: string, model?: unknown): Html;
  (template: View<undefined>): Html;
  <Model>(template: View<Model>, model: Model): Html;
}

/** What a view knows of the request, and its helpers. Its members can be destructured. */
export class ViewContext {
  /** @internal */
  constructor(
    readonly context: Context,
    /** False where the action asked for the page without its layout. */
    readonly withLayout = true,
  ) {}

  get url(): UrlHelper {
    return this.context.url;
  }

  get route(): RouteInfo {
    return this.context.route;
  }

  get user(): User | undefined {
    return this.context.user;
  }

  get locale(): string | undefined {
    return this.context.locale;
  }

  get modelState(): ModelState {
    return this.context.modelState;
  }

  get services(): Services {
    return this.context.services;
  }

  /** What filters and the action have set through `viewData(context)`. */
  get data(): Partial<ViewData> {
    return viewData(this.context);
  }

  /** The messages that an earlier request left. Reading them clears them for later requests. */
  get flash(): readonly string[] {
    return this.services.find(FlashMessages)?.take(this.context) ?? [];
  }

  /** Shows a partial or an async component, given as a function or by name. */
  readonly partial: RenderPartial = (template: View<never> | string, model?: unknown): Html => {
    if (typeof template !== 'string') return new Html(write((template as View<unknown>)(model, this), TEXT));
    const engine = this.services.find(ViewEngine);
    if (engine !== undefined) return new Html(then(engine.render(template, model, this), String));
    throw new FingerpostError(
      'no-view-engine',
      `The view "${template}" is asked for by name, but the app has no view engine. Pass the view's function, or add fileViews to the plugins.`,
    );
  };

  /** Puts a page's sections into a layout. Under `layout: false` it gives the `body` alone. */
  readonly layout = <Sections extends { readonly body: unknown }>(
    template: View<Sections> | string,
    sections: NoInfer<Sections>,
  ): Html =>
    this.withLayout ? this.partial(template as View<Sections>, sections) : new Html(write(sections.body, TEXT));
}
