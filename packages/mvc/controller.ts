import type { RouteValues } from 'fingerpost/routing';
import { FingerpostError } from './errors.js';
import type { HttpRequest } from './http/request.js';
import type { UrlHelper } from './links/url-helper.js';
import type { Context } from './pipeline/context.js';
import type { MatchedRoute } from './pipeline/route-info.js';

/** Gives a new controller its request. */
export let attachContext: (controller: Controller<object>, context: Context) => void;

/**
 * The optional base class of controllers. It has these four members and will get no more, so none can collide with an
 * action. `Ambient` declares the values of the prefix, area or host.
 */
export abstract class Controller<Ambient extends object = {}> {
  #context: Context | undefined;

  static {
    attachContext = (controller, context) => void (controller.#context = context);
  }

  /** Everything about this request: response, user, services and more. */
  get context(): Context {
    if (this.#context !== undefined) return this.#context;
    throw new FingerpostError(
      'no-request',
      `${this.constructor.name} has no request yet. Use context, request, route and url in an action, not in a constructor or field; in a test, call the action through app.fetch.`,
    );
  }

  get request(): HttpRequest {
    return this.context.request;
  }

  get route(): MatchedRoute<Ambient> {
    return this.context.route as MatchedRoute<Ambient & RouteValues>;
  }

  /** Makes links, reusing this request's ambient values. */
  get url(): UrlHelper {
    return this.context.url;
  }
}
