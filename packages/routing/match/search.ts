import type { CompiledRoute, RouteValues } from '../route.js';
import type { ParsedSegment } from '../template/segment.js';
import { type Form, compareForms } from './form.js';
import { type RequestHost, matchHost, readHost } from './host.js';
import { PathSegments } from './path.js';
import type { MatchResult } from './result.js';
import { splitSegment } from './split.js';
import type { Node } from './tree.js';

/** A form that matches a path and host. */
export interface Hit<T> {
  readonly form: Form<T>;
  readonly values: RouteValues;
}

/** A form that a path would match, but for a constraint or the host. */
export interface Miss<T> {
  readonly form: Form<T>;
  /** The first segment whose constraints refused its text; none if the host is the cause. */
  readonly refusal: { readonly segment: ParsedSegment; readonly text: string } | undefined;
}

const NOT_FOUND = Object.freeze({ kind: 'not-found' });
const BAD_REQUEST = Object.freeze({ kind: 'bad-request' });
const NO_LIMIT = 0x3fffffff;

export function serves({ methods }: CompiledRoute<unknown>, method: string | undefined): boolean {
  if (methods === undefined || method === undefined) return true;
  return methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
}

/** The hits that serve the method, best first, each route once. */
export function rankHits<T>(hits: readonly Hit<T>[], method: string | undefined): Hit<T>[] {
  const seen = new Set<CompiledRoute<T>>();
  return hits
    .filter(({ form }) => serves(form.route, method))
    .sort((a, b) => compareForms(a.form, b.form, method) || a.form.rank - b.form.rank)
    .filter(({ form }) => !seen.has(form.route) && seen.add(form.route));
}

/** The answer to a request, given every hit whatever its methods. */
export function resultOf<T>(hits: readonly Hit<T>[] | undefined, method: string): MatchResult<T> {
  if (hits === undefined) return BAD_REQUEST;
  if (hits.length === 0) return NOT_FOUND;
  const best = rankHits(hits, method)[0];
  if (best !== undefined) return { kind: 'found', route: best.form.route, values: best.values };
  const allow = new Set(hits.flatMap(({ form }) => form.route.methods ?? [])).add('OPTIONS');
  if (allow.has('GET')) allow.add('HEAD');
  return { kind: 'method-not-allowed', allow: [...allow].sort() };
}

/** The walk of a tree along a path: the one matcher behind matches, candidates, explanations and the check of links. */
export class Search<T> {
  readonly #root: Node<T>;
  readonly #path = new PathSegments();
  /** What the constraints made of the segment at each depth of the branch being walked. */
  readonly #converted: unknown[] = [];
  #busy = false;
  #method = '';
  #hostText: string | undefined;
  #host: RequestHost | undefined;
  /** Only a rank below this can still win. */
  #limit = NO_LIMIT;
  #best: MatchResult<T> = NOT_FOUND;
  #otherMethod = false;
  #hits: Hit<T>[] | undefined;
  #misses: Miss<T>[] | undefined;
  #refusal: Miss<T>['refusal'];

  constructor(root: Node<T>) {
    this.#root = root;
  }

  match(method: string, path: string, host: string | undefined): MatchResult<T> {
    // The buffers are reused, so a constraint that matches in the middle of a match gets a search of its own.
    if (this.#busy) return new Search(this.#root).match(method, path, host);
    // The ranks in the tree do not tell a route that names HEAD from one that serves it through GET.
    if (method === 'HEAD') return resultOf(this.all(path, host), method);
    this.#method = method;
    if (!this.#walk(path, host, undefined, undefined)) return BAD_REQUEST;
    return this.#best === NOT_FOUND && this.#otherMethod ? resultOf(this.all(path, host), method) : this.#best;
  }

  /** Every hit, whatever its methods, or `undefined` for a malformed path. Fills `misses` if it is given. */
  all(path: string, host: string | undefined, misses?: Miss<T>[]): Hit<T>[] | undefined {
    if (this.#busy) return new Search(this.#root).all(path, host, misses);
    const hits: Hit<T>[] = [];
    return this.#walk(path, host, hits, misses) ? hits : undefined;
  }

  #walk(path: string, host: string | undefined, hits: Hit<T>[] | undefined, misses: Miss<T>[] | undefined): boolean {
    if (typeof path !== 'string' || !this.#path.read(path)) return false;
    this.#hostText = host;
    this.#host = undefined;
    this.#limit = NO_LIMIT;
    this.#best = NOT_FOUND;
    this.#otherMethod = false;
    this.#hits = hits;
    this.#misses = misses;
    this.#busy = true;
    this.#visit(this.#root, 0);
    this.#busy = false;
    return true;
  }

  #visit(node: Node<T>, depth: number): void {
    const path = this.#path;
    if (depth === path.count) return this.#arrive(node, depth);
    if (path.isEmpty(depth)) return;
    const literal = node.literal(path, depth);
    if (literal !== undefined && literal.best < this.#limit) this.#visit(literal, depth + 1);
    const { patterns } = node;
    if (patterns === undefined) return;
    for (let index = 0; index < patterns.length; index++) {
      const child = patterns[index]!;
      if (child.best >= this.#limit) return;
      if (child.segment!.kind === 'plain') this.#visit(child, depth + 1);
      else this.#convert(child, depth);
    }
  }

  /** Enters a child whose segment has to accept the text first. An explanation enters anyway, to see who is there. */
  #convert(child: Node<T>, depth: number): void {
    const segment = child.segment!;
    const { kind } = segment;
    const text = kind === 'catch-all' ? this.#path.rest(depth) : this.#path.text(depth);
    const value = kind === 'parts' ? splitSegment(segment, text) : segment.parameters[0]!.parse(text);
    const earlier = this.#refusal;
    if (value === undefined) {
      if (this.#misses === undefined || (kind === 'parts' && splitSegment(segment, text, true) === undefined)) return;
      this.#refusal ??= { segment, text };
    }
    this.#converted[depth] = value;
    if (kind === 'catch-all') this.#arrive(child, depth + 1);
    else this.#visit(child, depth + 1);
    this.#refusal = earlier;
  }

  /** Considers the forms that end at a node; the path has given text for their first `filled` segments. */
  #arrive({ forms }: Node<T>, filled: number): void {
    if (forms === undefined) return;
    for (let index = 0; index < forms.length; index++) {
      const form = forms[index]!;
      if (form.rank >= this.#limit) return;
      const { route } = form;
      if (this.#hits === undefined && !serves(route, this.#method)) {
        this.#otherMethod = true;
        continue;
      }
      const { hostTemplate } = route;
      const values =
        hostTemplate === undefined ? {} : matchHost(hostTemplate, (this.#host ??= readHost(this.#hostText)));
      if (values === undefined || this.#refusal !== undefined) {
        this.#misses?.push({ form, refusal: this.#refusal });
        continue;
      }
      this.#fill(values, form, filled);
      if (this.#hits !== undefined) this.#hits.push({ form, values });
      else {
        this.#best = { kind: 'found', route, values };
        this.#limit = form.rank;
      }
    }
  }

  #fill(values: RouteValues, { slots, route }: Form<T>, filled: number): void {
    for (let index = 0; index < slots.length; index++) {
      const { name, parameter, depth, place, plain } = slots[index]!;
      let value: unknown;
      if (depth < 0 || depth >= filled) value = parameter.freshDefault();
      else if (plain) value = this.#path.text(depth);
      else value = place < 0 ? this.#converted[depth] : (this.#converted[depth] as unknown[])[place];
      if (value !== undefined) values[name] = value;
    }
    if (route.hasFixed) Object.assign(values, route.fixed);
  }
}
