import type { MaybePromise } from '../../async.js';
import { toJson } from '../../results/content.js';
import { escapeHtml } from '../../results/escape-html.js';
import { Html } from './fragment.js';
import { abandon, concat } from './positions.js';
import { type Plan, scan } from './scan.js';

const plans = new WeakMap<TemplateStringsArray, Plan>();

/**
 * Writes markup, and escapes each value for the place where it stands. Fragments, arrays and promises nest;
 * `null`, `undefined` and `false` print nothing. A value that cannot be made safe, as in a script, is refused.
 */
export function html(strings: TemplateStringsArray, ...values: readonly unknown[]): Html {
  try {
    let plan = plans.get(strings);
    if (plan === undefined) plans.set(strings, (plan = scan(strings)));
    let markup: MaybePromise<string> = '';
    for (const { before, index, escapes, write } of plan.steps) {
      // Most values are plain strings in plain places, and these go without the general writer's calls.
      const value = values[index];
      const isPlain = typeof value === 'string' && (escapes === 'text' || (escapes === 'path' && value[0] === '/'));
      markup = concat(concat(markup, before), isPlain ? escapeHtml(value) : write(values));
    }
    return new Html(concat(markup, plan.end), values.length === 0 ? 'literal' : 'template');
  } catch (error) {
    abandon(values);
    throw error;
  }
}

/** Markup that is written as it is. Never give it a user's text. */
export function raw(markup: string | null | undefined): Html {
  return new Html(`${markup ?? ''}`, 'raw');
}

/** A value as JSON that is safe inside a `<script>`, be it code or a data block. Put no quotes around it. */
export function scriptJson(value: unknown): Html {
  const unicode = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return new Html(toJson(value).replace(/[<>&'`$\u2028\u2029]/g, unicode), 'json');
}
