import { type MaybePromise, andThen } from '../../async.js';
import { FingerpostError } from '../../errors.js';
import type { Context } from '../../pipeline/context.js';
import { HTML_TYPE } from '../../results/content.js';
import { Reply, Result, applyInit } from '../../results/result.js';

/** What made a fragment, which decides where it may stand. A `literal` is a template with no value in it. */
export type Origin = 'template' | 'literal' | 'raw' | 'json' | 'attributes';

export const ignore = (): void => {};

/** Markup that is safe to send. An action can return it, and another template can hold it. */
export class Html extends Result {
  /** @internal */
  declare readonly markup: MaybePromise<string>;
  /** @internal */
  declare readonly origin: Origin;
  /** Keeps other results from passing for a fragment. It has no value. */
  declare readonly '~html': true;

  /** @internal */
  constructor(markup: MaybePromise<string>, origin: Origin = 'template') {
    super();
    this.markup = markup;
    this.origin = origin;
    // A fragment may be dropped, or read much later. Its failure is for whoever reads it.
    if (typeof markup !== 'string') markup.catch(ignore);
  }

  /** The markup, once every promise in it has resolved. */
  async render(): Promise<string> {
    return this.markup;
  }

  /** The markup of a fragment that holds no promise. */
  override toString(): string {
    if (typeof this.markup === 'string') return this.markup;
    throw new FingerpostError(
      'pending-html',
      'This fragment holds a promise, so it has no text yet. Put it in an html`...` template, or use await fragment.render().',
    );
  }

  toJSON(): string {
    return this.toString();
  }

  execute(context: Context): MaybePromise<Reply> {
    return andThen(this.markup, (body) => new Reply(applyInit(context, undefined), HTML_TYPE, body));
  }
}
