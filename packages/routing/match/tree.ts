import { type Literal, literalOf } from '../template/literal.js';
import type { ParsedSegment } from '../template/segment.js';
import { type Leaf, createLeaf } from './leaf.js';
import type { ValueReaders } from './value-reader.js';
import { type RouteVariant, rankVariants } from './variant.js';
import type { PathSegments } from './path.js';

/** The variants that pass through a node, best first, kept until the node is expanded. */
interface Pending<T> {
  readonly variants: RouteVariant<T>[];
  readonly depth: number;
  readonly readers: ValueReaders;
}

/** Literals such as page-1 and page-2 have neighbouring hashes; scattering them keeps the probes short. */
function firstSlot(hash: number): number {
  return Math.imul(hash, 0x9e3779b1) >>> 10;
}

/**
 * A place in the tree: the variants that start with the same segments share the nodes for them. A node gets its
 * children when a path first reaches it, so that a table of any size is ready at once.
 */
export class Node<T> {
  /** What leads here, if that is a literal. Nodes share it, so that in a large table it is likely to be in the CPU's cache. */
  readonly edge: Literal;
  /** The best rank at or below this node. A search that has something better need not enter. */
  readonly bestRank: number;
  pending: Pending<T> | undefined;
  /** The children for literals: an open hash table, whose size is a power of two and at least twice their number. */
  #literals: (Node<T> | undefined)[] | undefined;
  /** The child for a parameter that takes any text. */
  plain: Node<T> | undefined;
  /** The children for all other segments, best first. */
  patterns: Node<T>[] | undefined;
  /** The first of the leaves for a path that ends at this node. */
  leaf: Leaf<T> | undefined;
  /** The segment that leads here; none for the root. */
  readonly segment: ParsedSegment | undefined;

  constructor(pending: Pending<T>, segment?: ParsedSegment) {
    this.edge = segment ? (segment.literal ??= literalOf(segment.key)) : literalOf('');
    this.bestRank = pending.variants[0]?.rank ?? 0;
    this.pending = pending;
    this.segment = segment;
  }

  /** The child for the literal that the path has at `depth`. */
  literal(path: PathSegments, depth: number): Node<T> | undefined {
    const table = this.#literals;
    if (table === undefined) return undefined;
    const hash = path.hash(depth);
    const mask = table.length - 1;
    for (let slot = firstSlot(hash) & mask; ; slot = (slot + 1) & mask) {
      const child = table[slot];
      if (child === undefined || (child.edge.hash === hash && path.equals(depth, child.edge))) return child;
    }
  }

  /** Builds the leaves and children of this node from its pending variants. */
  expand(): void {
    const { variants, depth, readers } = this.pending!;
    const children = new Map<string, Node<T>>();
    const ended: RouteVariant<T>[] = [];
    for (let index = 0; index < variants.length; index++) {
      const variant = variants[index]!;
      if (depth >= variant.required) ended.push(variant);
      if (depth === variant.segments.length) continue;
      const segment = variant.segments[depth]!;
      const child = children.get(segment.key);
      if (child !== undefined) child.pending!.variants.push(variant);
      else children.set(segment.key, new Node({ variants: [variant], depth: depth + 1, readers }, segment));
    }
    for (const variant of ended.reverse()) this.leaf = createLeaf(variant, this.leaf, readers);
    const literals: Node<T>[] = [];
    for (const child of children.values()) {
      if (child.segment!.kind === 'literal') literals.push(child);
      else if (child.segment!.kind === 'plain') this.plain = child;
      else (this.patterns ??= []).push(child);
    }
    if (literals.length > 0) this.#index(literals);
    this.pending = undefined;
  }

  #index(literals: readonly Node<T>[]): void {
    const size = 2 ** Math.ceil(Math.log2(literals.length * 2));
    const table = Array.from<Node<T> | undefined>({ length: size });
    for (const child of literals) {
      let slot = firstSlot(child.edge.hash) & (size - 1);
      while (table[slot] !== undefined) slot = (slot + 1) & (size - 1);
      table[slot] = child;
    }
    this.#literals = table;
  }
}

/** Ranks the variants, and gives the root of their tree. */
export function buildTree<T>(variants: readonly RouteVariant<T>[]): Node<T> {
  return new Node({ variants: rankVariants(variants), depth: 0, readers: new Map() });
}
