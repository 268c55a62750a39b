import type { CompiledRoute } from '../route.js';
import type { ParsedHost } from '../template/parse.js';
import type { ParsedSegment } from '../template/segment.js';
import { requiredLength, skipChoices } from '../template/skippable.js';

/** One way to spell a route: its segments without some of the skippable ones. Most routes have a single form. */
export class Form<T> {
  readonly route: CompiledRoute<T>;
  readonly segments: readonly ParsedSegment[];
  /** How many segments a path must have. */
  readonly required: number;
  readonly skipped: number;
  /** Its place among the forms of its route. */
  readonly choice: number;
  /** A digit for each segment, so that texts compare as the segments do from the left. */
  readonly precedence: string;
  /** Totals over the route's host and whole path. */
  constraintCount = 0;
  literalLength = 0;
  /** Its place by the rules that hold for any request. The lower wins; `compareForms` decides between equals. */
  rank = 0;

  constructor(route: CompiledRoute<T>, segments: readonly ParsedSegment[], choice: number) {
    this.route = route;
    this.choice = choice;
    this.segments = segments;
    this.required = requiredLength(segments);
    this.skipped = route.segments.length - segments.length;
    let whole = '';
    for (let index = 0; index < route.segments.length; index++) {
      whole += route.segments[index]!.precedence;
      this.#count(route.segments[index]!);
    }
    route.hostTemplate?.segments.forEach((label) => this.#count(label));
    const own = this.skipped === 0 ? whole : segments.map(({ precedence }) => precedence).join('');
    // Being shorter must not let a form beat its own route: <a?>/<b>/<c?> reads /x/y as a and b.
    this.precedence = this.required < segments.length && whole.startsWith(own) ? whole : own;
  }

  #count(segment: ParsedSegment): void {
    this.constraintCount += segment.constraintCount;
    this.literalLength += segment.literalLength;
  }
}

export function formsOf<T>(route: CompiledRoute<T>): Form<T>[] {
  if (route.skippable.length === 0) return [new Form(route, route.segments, 0)];
  return skipChoices(route.skippable).map((skipped, choice) => {
    const kept = route.segments.filter((segment) => !skipped.includes(segment));
    return new Form(route, kept, choice);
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

/** The first rules of rank: order, tier, having a host, and the segments. */
function compareOutlines<T>(a: Form<T>, b: Form<T>): number {
  const x = a.route;
  const y = b.route;
  return (
    x.order - y.order ||
    x.tier - y.tier ||
    Number(x.host === undefined) - Number(y.host === undefined) ||
    compareTexts(a.precedence, b.precedence)
  );
}

/** Gives each form its rank, and lists them by it. A large table has few outlines, so only those are sorted. */
export function rankForms<T>(forms: readonly Form<T>[]): Form<T>[] {
  const outlines = new Map<string, Form<T>[]>();
  for (let index = 0; index < forms.length; index++) {
    const form = forms[index]!;
    const { order, tier, host } = form.route;
    const usual = order === 0 && tier === 0 && host === undefined;
    const key = usual ? form.precedence : `${order} ${tier} ${host === undefined} ${form.precedence}`;
    const alike = outlines.get(key);
    if (alike === undefined) outlines.set(key, [form]);
    else alike.push(form);
  }
  const groups = [...outlines.values()].sort((a, b) => compareOutlines(a[0]!, b[0]!));
  groups.forEach((group, rank) => group.forEach((form) => (form.rank = rank)));
  return groups.flat();
}

/** All rules of rank, for ranked forms. `method` matters only for HEAD, which a route may name or serve through GET. */
export function compareForms<T>(a: Form<T>, b: Form<T>, method?: string): number {
  const x = a.route;
  const y = b.route;
  return (
    a.rank - b.rank ||
    methodRank(x, method) - methodRank(y, method) ||
    Number(y.conditional) - Number(x.conditional) ||
    a.skipped - b.skipped ||
    (x.host === y.host ? 0 : compareTexts(hostPrecedence(x.hostTemplate), hostPrecedence(y.hostTemplate))) ||
    b.constraintCount - a.constraintCount ||
    b.literalLength - a.literalLength ||
    x.index - y.index ||
    a.choice - b.choice
  );
}
