import type { CompiledRoute, Route, RouteValues } from '../route.js';
import type { ParsedSegment } from '../template/segment.js';
import { type Leaf, methodBit, serves, UNUSUAL_METHOD } from './leaf.js';
import { type RouteVariant, compareVariants } from './variant.js';
import { type RequestHost, matchHost, readHost } from './host.js';
import { PathSegments } from './path.js';
import { splitSegment } from './split.js';
import type { Node } from './tree.js';

/** A route that matches, with the values that it reads. */
export interface RouteMatch<T = unknown> {
  readonly route: Route<T>;
  /** A fresh object, which the caller may change. */
  readonly values: RouteValues;
}

/** The result of matching a request: the route, or which of 404, 405 and 400 to answer. */
export type MatchResult<T = unknown> =
  | ({ readonly kind: 'found' } & RouteMatch<T>)
  | { readonly kind: 'not-found' }
  | { readonly kind: 'method-not-allowed'; readonly allow: readonly string[] }
  | { readonly kind: 'bad-request' };

/** A variant that matches a path and host. */
export interface Hit<T> {
  readonly variant: RouteVariant<T>;
  readonly values: RouteValues;
}

/** A variant that a path would match, but for a constraint or the host. */
export interface Miss<T> {
  readonly variant: RouteVariant<T>;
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
    .filter(({ variant }) => serves(variant.route, method))
    .sort((a, b) => compareVariants(a.variant, b.variant, method))
    .filter(({ variant }) => !seen.has(variant.route) && seen.add(variant.route));
}

/** Makes the result from the hits of all methods. `undefined` stands for a malformed path. */
export function resultOf<T>(hits: readonly Hit<T>[] | undefined, method: string): MatchResult<T> {
  if (hits === undefined) return BAD_REQUEST;
  if (hits.length === 0) return NOT_FOUND;
  const best = rankHits(hits, method)[0];
  if (best !== undefined) return { kind: 'found', route: best.variant.route, values: best.values };
  const allow = new Set(hits.flatMap(({ variant }) => variant.route.methods ?? [])).add('OPTIONS');
  if (allow.has('GET')) allow.add('HEAD');
  return { kind: 'method-not-allowed', allow: [...allow].sort() };
}

/** Walks the tree along a path. Matches, candidates, explanations and the check of links all use it. */
export class Matcher<T> {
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
  #rankLimit = NO_LIMIT;
  #best: MatchResult<T> = NOT_FOUND;
  #bestVariant: RouteVariant<T> | undefined;
  #otherMethod = false;
  #hits: Hit<T>[] | undefined;
  #misses: Miss<T>[] | undefined;
  #refusal: Miss<T>['refusal'];

  constructor(root: Node<T>) {
    this.#root = root;
  }

  match(method: string, path: string, host: string | undefined): MatchResult<T> {
    // The buffers are in use if a constraint itself calls `match`, so that call gets a matcher of its own.
    if (this.#busy) return new Matcher(this.#root).match(method, path, host);
    this.#method = method;
    this.#methodBit = methodBit(method);
    if (!this.#walk(path, host, undefined, undefined)) return BAD_REQUEST;
    return this.#best === NOT_FOUND && this.#otherMethod ? resultOf(this.all(path, host), method) : this.#best;
  }

  /** Every hit, whatever its methods, or `undefined` for a malformed path. Fills `misses` if it is given. */
  all(path: string, host: string | undefined, misses?: Miss<T>[]): Hit<T>[] | undefined {
    if (this.#busy) return new Matcher(this.#root).all(path, host, misses);
    const hits: Hit<T>[] = [];
    return this.#walk(path, host, hits, misses) ? hits : undefined;
  }

  #walk(path: string, host: string | undefined, hits: Hit<T>[] | undefined, misses: Miss<T>[] | undefined): boolean {
    if (typeof path !== 'string' || !this.#path.read(path)) return false;
    this.#hostText = host;
    this.#host = undefined;
    this.#rankLimit = NO_LIMIT;
    this.#best = NOT_FOUND;
    this.#otherMethod = false;
    this.#hits = hits;
    this.#misses = misses;
    this.#busy = true;
    this.#visit(this.#root, 0);
    this.#busy = false;
    return true;
  }

  #visit(start: Node<T>, from: number): void {
    const path = this.#path;
    let node: Node<T> | undefined = start;
    for (let depth = from; node !== undefined && node.bestRank <= this.#rankLimit; depth++) {
      if (node.pending !== undefined) node.expand();
      if (depth === path.count) return this.#visitLeaves(node, depth);
      if (path.isEmpty(depth)) return;
      const literal: Node<T> | undefined = node.literal(path, depth);
      const { patterns, plain }: Node<T> = node;
      // The last child to try is the loop's next node, so a path with no fork needs no recursion.
      node = plain ?? literal;
      if (literal !== undefined && plain !== undefined) this.#visit(literal, depth + 1);
      if (patterns === undefined) continue;
      if (node !== undefined) this.#visit(node, depth + 1);
      for (let index = 0; index < patterns.length && patterns[index]!.bestRank <= this.#rankLimit; index++) {
        this.#visitPattern(patterns[index]!, depth);
      }
      return;
    }
  }

  /** Visits a child if its segment accepts the text. When misses are collected it is visited anyway, to find them. */
  #visitPattern(child: Node<T>, depth: number): void {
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
    if (kind === 'catch-all') this.#visitLeaves(child, depth + 1);
    else this.#visit(child, depth + 1);
    this.#refusal = earlier;
  }

  /** Considers the variants that end at a node; the path has given text for their first `filled` segments. */
  #visitLeaves(node: Node<T>, filled: number): void {
    for (let leaf = node.leaf; leaf !== undefined && leaf.rank <= this.#rankLimit; leaf = leaf.next) {
      if (this.#hits === undefined && !this.#couldWin(leaf)) continue;
      const { variant, host, readValues } = leaf;
      const values =
        host === undefined
          ? (readValues?.(this.#path, this.#converted) ?? {})
          : matchHost(host, (this.#host ??= readHost(this.#hostText)));
      if (values === undefined || this.#refusal !== undefined) {
        this.#misses?.push({ variant, refusal: this.#refusal });
        continue;
      }
      if (readValues === undefined) this.#fill(values, leaf, filled);
      if (this.#hits !== undefined) this.#hits.push({ variant, values });
      else {
        this.#best = { kind: 'found', route: leaf.route, values };
        this.#bestVariant = variant;
        this.#rankLimit = leaf.rank;
      }
    }
  }

  #couldWin({ methods, route, rank, variant }: Leaf<T>): boolean {
    const bit = this.#methodBit;
    if ((methods & bit) === 0 || (bit === UNUSUAL_METHOD && !serves(route, this.#method))) {
      this.#otherMethod = true;
      return false;
    }
    return rank < this.#rankLimit || compareVariants(variant, this.#bestVariant!, this.#method) < 0;
  }

  #fill(values: RouteValues, { slots, fixed }: Leaf<T>, filled: number): void {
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
