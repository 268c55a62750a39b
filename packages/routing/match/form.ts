import type { CompiledRoute } from '../route.js';
import type { ParsedParameter } from '../template/parameter.js';
import type { ParsedHost } from '../template/parse.js';
import type { ParsedSegment } from '../template/segment.js';
import { requiredLength, skipChoices } from '../template/skippable.js';

/** Where a form finds the value of one parameter. */
export interface Slot {
  readonly name: string;
  readonly parameter: ParsedParameter;
  /** The index of its segment in the path; -1 if the form skips it. */
  readonly depth: number;
  /** Its place among the parameters of a segment with several parts; otherwise -1. */
  readonly place: number;
  /** Whether the value is the segment's text as it stands. */
  readonly plain: boolean;
}

function precedenceOf(segments: readonly ParsedSegment[]): string {
  let digits = '';
  for (let index = 0; index < segments.length; index++) digits += segments[index]!.precedence;
  return digits;
}

/** One way to spell a route: its segments without some of the skippable ones. Most routes have a single form. */
export class Form<T> {
  readonly route: CompiledRoute<T>;
  readonly segments: readonly ParsedSegment[];
  /** How many segments a path must have. */
  readonly required: number;
  readonly skipped: number;
  /** A digit for each segment, so that texts compare as the segments do from the left. */
  readonly precedence: string;
  /** The place among all forms of the table; the lower wins. */
  rank = 0;
  #slots: readonly Slot[] | undefined;

  constructor(route: CompiledRoute<T>, segments: readonly ParsedSegment[]) {
    this.route = route;
    this.segments = segments;
    this.required = requiredLength(segments);
    this.skipped = route.segments.length - segments.length;
    this.precedence = precedenceOf(segments);
    if (this.skipped > 0 && this.required < segments.length) {
      // Being shorter must not let a form beat its own route: <a?>/<b>/<c?> reads /x/y as a and b.
      const whole = precedenceOf(route.segments);
      if (whole.startsWith(this.precedence)) this.precedence = whole;
    }
  }

  /** Worked out at the first match, which keeps a large table quick to build. */
  get slots(): readonly Slot[] {
    return (this.#slots ??= this.route.segments.flatMap((segment) =>
      segment.parameters.map((parameter, place) => ({
        name: parameter.name,
        parameter,
        depth: this.segments.indexOf(segment),
        place: segment.kind === 'parts' ? place : -1,
        plain: segment.kind === 'plain',
      })),
    ));
  }
}

export function formsOf<T>(route: CompiledRoute<T>): Form<T>[] {
  if (route.skippable.length === 0) return [new Form(route, route.segments)];
  return skipChoices(route.skippable).map((skipped) => {
    const kept = route.segments.filter((segment) => !skipped.includes(segment));
    return new Form(route, kept);
  });
}

function compareTexts(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

function methodRank({ methods }: CompiledRoute<unknown>, method: string | undefined): number {
  if (methods === undefined) return 2;
  return method === undefined || methods.includes(method) ? 0 : 1;
}

/** Labels from the right, so that admin.example.com comes before <tenant>.example.com, and that before a wildcard. */
function hostPrecedence(host: ParsedHost | undefined): string {
  if (host === undefined) return '';
  const labels = host.segments.map(({ source, precedence }) => (source === '*' ? '5' : precedence));
  return labels.reverse().join('') + (host.port === undefined ? '7' : '6');
}

function total(route: CompiledRoute<unknown>, measure: 'constraintCount' | 'literalLength'): number {
  let sum = 0;
  for (const segment of route.segments) sum += segment[measure];
  for (const label of route.hostTemplate?.segments ?? []) sum += label[measure];
  return sum;
}

/** The rules of rank, in order. `method` matters only for HEAD, which a route may name or serve through GET. */
export function compareForms<T>(a: Form<T>, b: Form<T>, method?: string): number {
  const x = a.route;
  const y = b.route;
  return (
    x.order - y.order ||
    x.tier - y.tier ||
    Number(x.host === undefined) - Number(y.host === undefined) ||
    compareTexts(a.precedence, b.precedence) ||
    methodRank(x, method) - methodRank(y, method) ||
    Number(y.conditional) - Number(x.conditional) ||
    a.skipped - b.skipped ||
    compareTexts(hostPrecedence(x.hostTemplate), hostPrecedence(y.hostTemplate)) ||
    total(y, 'constraintCount') - total(x, 'constraintCount') ||
    total(y, 'literalLength') - total(x, 'literalLength') ||
    x.index - y.index
  );
}
