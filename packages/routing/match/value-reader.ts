import type { CompiledRoute, RouteValues } from '../route.js';
import type { PathSegments } from './path.js';

/** Makes a match's values from its path, and from what the constraints made of the segment at each depth. */
export type ValueReader = (path: PathSegments, converted: readonly unknown[]) => RouteValues;

/** The readers of one tree, by their code, so that routes which read their values alike share one. */
export type ValueReaders = Map<string, ValueReader>;

/**
 * Generates the reader for a route whose values are all whole, required segments: an object literal is much faster than
 * adding values by name. There is none for other routes, or where generated code is forbidden, as in a Worker.
 */
export function readerFor(route: CompiledRoute<unknown>, readers: ValueReaders): ValueReader | undefined {
  const { segments, hostTemplate, hasFixed } = route;
  if (hostTemplate || hasFixed || segments.some(({ omissible, kind }) => omissible || kind === 'parts'))
    return undefined;
  // A page's Content-Security-Policy would report even the attempt.
  if ('document' in globalThis) return undefined;
  const fields = segments.flatMap(({ parameters, kind }, depth) =>
    // The method is named in text, so the build must not shorten it.
    parameters.map(({ name }) => `${JSON.stringify(name)}:${kind === 'plain' ? `p.text(${depth})` : `c[${depth}]`}`),
  );
  const code = `return{${fields.join()}}`;
  try {
    // oxlint-disable-next-line typescript/no-implied-eval -- Only parameter names reach this text, as literals.
    if (!readers.has(code)) readers.set(code, Function('p', 'c', code) as ValueReader);
  } catch {
    // The matcher then fills in the values itself.
  }
  return readers.get(code);
}
