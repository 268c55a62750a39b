import type { CompiledRoute, RouteValues } from '../route.js';
import type { ParsedParameter } from '../template/parameter.js';
import type { ParsedHost } from '../template/parse.js';
import { type ValueReader, type ValueReaders, readerFor } from './value-reader.js';
import type { RouteVariant } from './variant.js';

/** Where a match finds the value of one parameter. */
interface Slot {
  readonly name: string;
  readonly parameter: ParsedParameter;
  /** The index of its segment in the path; -1 if the variant skips it. */
  readonly depth: number;
  /** Its place among the parameters of a segment with several parts; otherwise -1. */
  readonly place: number;
  /** Whether the value is the segment's text as it stands. */
  readonly plain: boolean;
}

/**
 * A route variant that ends at a node of the tree. The leaves of a node are a linked list, best first. A leaf copies
 * what matching needs from its route, because in a large table each further object that is read costs a CPU cache miss.
 */
export interface Leaf<T> {
  readonly rank: number;
  /** The bits of the methods that it serves. */
  readonly methods: number;
  readonly next: Leaf<T> | undefined;
  /** Gives all of its values at once. Without one, they are filled in from `slots` and `fixed`. */
  readonly readValues: ValueReader | undefined;
  readonly slots: readonly Slot[];
  readonly host: ParsedHost | undefined;
  readonly fixed: Readonly<RouteValues> | undefined;
  readonly route: CompiledRoute<T>;
  readonly variant: RouteVariant<T>;
}

/** The bit shared by every method that has none of its own in `methodBit`. */
export const UNUSUAL_METHOD = 64;

export function methodBit(method: string): number {
  switch (method) {
    case 'GET':
      return 1;
    case 'POST':
      return 2;
    case 'PUT':
      return 4;
    case 'DELETE':
      return 8;
    case 'PATCH':
      return 16;
    case 'HEAD':
      return 32;
    default:
      return UNUSUAL_METHOD;
  }
}

export function serves({ methods }: CompiledRoute<unknown>, method: string | undefined): boolean {
  if (methods === undefined || method === undefined) return true;
  return methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
}

function slotsOf({ route, segments }: RouteVariant<unknown>): Slot[] {
  return route.segments.flatMap((segment) =>
    segment.parameters.map((parameter, place) => ({
      name: parameter.name,
      parameter,
      depth: segments.indexOf(segment),
      place: segment.kind === 'parts' ? place : -1,
      plain: segment.kind === 'plain',
    })),
  );
}

export function createLeaf<T>(variant: RouteVariant<T>, next: Leaf<T> | undefined, readers: ValueReaders): Leaf<T> {
  const { route, rank } = variant;
  const readValues = readerFor(route, readers);
  const named = route.methods?.reduce((bits, method) => bits | methodBit(method), 0) ?? -1;
  return {
    rank,
    methods: serves(route, 'HEAD') ? named | methodBit('HEAD') : named,
    next,
    readValues,
    slots: readValues ? [] : slotsOf(variant),
    host: route.hostTemplate,
    fixed: route.hasFixed ? route.fixed : undefined,
    route,
    variant,
  };
}
