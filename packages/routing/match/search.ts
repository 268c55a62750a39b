import type { CompiledRoute, RouteValues } from '../route.js';
import type { ParsedSegment } from '../template/segment.js';
import { type Ending, methodBit, serves, UNUSUAL_METHOD } from './ending.js';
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

/** The hits that serve the method, best first, each route once. */
export function rankHits<T>(hits: readonly Hit<T>[], method: string | undefined): Hit<T>[] {
  const seen = new Set<CompiledRoute<T>>();
  return hits
    .filter(({ form }) => serves(form.route, method))
    .sort((a, b) => compareForms(a.form, b.form, method))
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
  #methodBit = 0;
  #hostText: string | undefined;
  #host: RequestHost | undefined;
  /** No rank above this can still win. */
  #limit = NO_LIMIT;
  #best: MatchResult<T> = NOT_FOUND;
  #bestForm: Form<T> | undefined;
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
    this.#method = method;
    this.#methodBit = methodBit(method);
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
    if (node.pending !== undefined) node.expand();
    if (depth === path.count) return this.#arrive(node, depth);
    if (path.isEmpty(depth)) return;
    const literal = node.literal(path, depth);
    if (literal !== undefined && literal.best <= this.#limit) this.#visit(literal, depth + 1);
    const { patterns, plain } = node;
    if (plain !== undefined && plain.best <= this.#limit) this.#visit(plain, depth + 1);
    if (patterns === undefined) return;
    for (let index = 0; index < patterns.length && patterns[index]!.best <= this.#limit; index++) {
      this.#convert(patterns[index]!, depth);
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
    if (child.pending !== undefined) child.expand();
    if (kind === 'catch-all') this.#arrive(child, depth + 1);
    else this.#visit(child, depth + 1);
    this.#refusal = earlier;
  }

  /** Considers the forms that end at a node; the path has given text for their first `filled` segments. */
  #arrive(node: Node<T>, filled: number): void {
    for (let ending = node.ending; ending !== undefined && ending.rank <= this.#limit; ending = ending.next) {
      if (this.#hits === undefined && !this.#couldWin(ending)) continue;
      const { form, host } = ending;
      const values = host === undefined ? {} : matchHost(host, (this.#host ??= readHost(this.#hostText)));
      if (values === undefined || this.#refusal !== undefined) {
        this.#misses?.push({ form, refusal: this.#refusal });
        continue;
      }
      this.#fill(values, ending, filled);
      if (this.#hits !== undefined) this.#hits.push({ form, values });
      else {
        this.#best = { kind: 'found', route: ending.route, values };
        this.#bestForm = form;
        this.#limit = ending.rank;
      }
    }
  }

  #couldWin({ methods, route, rank, form }: Ending<T>): boolean {
    const bit = this.#methodBit;
    if ((methods & bit) === 0 || (bit === UNUSUAL_METHOD && !serves(route, this.#method))) {
      this.#otherMethod = true;
      return false;
    }
    return rank < this.#limit || compareForms(form, this.#bestForm!, this.#method) < 0;
  }

  #fill(values: RouteValues, { slots, fixed }: Ending<T>, filled: number): void {
    for (let index = 0; index < slots.length; index++) {
      const { name, parameter, depth, place, plain } = slots[index]!;
      let value: unknown;
      if (depth < 0 || depth >= filled) value = parameter.freshDefault();
      else if (plain) value = this.#path.text(depth);
      else value = place < 0 ? this.#converted[depth] : (this.#converted[depth] as unknown[])[place];
      if (value !== undefined) values[name] = value;
    }
    if (fixed !== undefined) Object.assign(values, fixed);
  }
}
