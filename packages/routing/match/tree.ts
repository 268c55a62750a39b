import type { ParsedSegment } from '../template/segment.js';
import { type Form, compareForms } from './form.js';
import { type PathSegments, hashOf } from './path.js';

/** A place in the tree: the forms that start with the same segments share the nodes for them. */
export class Node<T> {
  /** The best rank at or below this node. A search that has something better need not enter. */
  readonly best: number;
  /** The segment that leads here; none for the root. */
  readonly segment: ParsedSegment | undefined;
  /** The forms that a path may end with here, best first. */
  forms: Form<T>[] | undefined;
  /** The children for segments with parameters, best first. */
  patterns: Node<T>[] | undefined;
  /** The children for literals: an open hash table, whose size is a power of two and at least twice their number. */
  #literals: (Node<T> | undefined)[] | undefined;
  #literalCount = 0;
  readonly #hash: number;
  readonly #key: string;

  constructor(best: number, segment?: ParsedSegment, hash = 0) {
    this.best = best;
    this.segment = segment;
    this.#hash = hash;
    this.#key = segment?.key ?? '';
  }

  /** The child for the literal that the path has at `depth`. */
  literal(path: PathSegments, depth: number): Node<T> | undefined {
    const table = this.#literals;
    if (table === undefined) return undefined;
    const hash = path.hash(depth);
    const mask = table.length - 1;
    for (let slot = firstSlot(hash) & mask; ; slot = (slot + 1) & mask) {
      const child = table[slot];
      if (child === undefined || (child.#hash === hash && path.equals(depth, child.#key))) return child;
    }
  }

  /** The child for a segment, made if need be. Forms are added best first, so the first to pass gives it its rank. */
  child(segment: ParsedSegment, rank: number): Node<T> {
    const { key } = segment;
    if (segment.kind !== 'literal') {
      const patterns = (this.patterns ??= []);
      for (let index = 0; index < patterns.length; index++) if (patterns[index]!.#key === key) return patterns[index]!;
      patterns.push(new Node(rank, segment));
      return patterns.at(-1)!;
    }
    if (this.#literalCount * 2 >= (this.#literals?.length ?? 0)) this.#grow();
    const hash = hashOf(key);
    const slot = this.#slotFor(key, hash);
    if (this.#literals![slot] === undefined) this.#literalCount++;
    return (this.#literals![slot] ??= new Node(rank, segment, hash));
  }

  #slotFor(key: string, hash: number): number {
    const table = this.#literals!;
    const mask = table.length - 1;
    let slot = firstSlot(hash) & mask;
    while (table[slot] !== undefined && table[slot]!.#key !== key) slot = (slot + 1) & mask;
    return slot;
  }

  #grow(): void {
    const old = this.#literals;
    // oxlint-disable-next-line unicorn/no-new-array -- Array.from takes several times as long before it is optimised.
    this.#literals = new Array<Node<T> | undefined>(old === undefined ? 4 : old.length * 2).fill(undefined);
    if (old === undefined) return;
    for (const child of old) if (child !== undefined) this.#literals[this.#slotFor(child.#key, child.#hash)] = child;
  }
}

/** Literals such as page-1 and page-2 have neighbouring hashes; scattering them keeps the probes short. */
function firstSlot(hash: number): number {
  return Math.imul(hash, 0x9e3779b1) >>> 10;
}

/** Sorts the forms by rank, numbers them, and gives the root of their tree. */
export function buildTree<T>(forms: Form<T>[]): Node<T> {
  const root = new Node<T>(0);
  forms.sort(compareForms).forEach((form, rank) => {
    form.rank = rank;
    let node = root;
    for (let depth = 0; ; depth++) {
      if (depth >= form.required) (node.forms ??= []).push(form);
      if (depth === form.segments.length) break;
      node = node.child(form.segments[depth]!, rank);
    }
  });
  return root;
}
