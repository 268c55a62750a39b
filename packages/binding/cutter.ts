// Copies the declared part of a value.
import type { Path } from '../http/field-path.js';
import { type Field, type Members, compileCopy, copyFields } from './copy-fields.js';
import { Misfit } from './misfit.js';
import type { Shape, ValueKind, Variant } from './shape.js';

type CutterAt = (shape: Shape, key: PropertyKey) => Cutter;
type CutChoice = (value: unknown) => unknown;

const isObject = (value: unknown): value is Members => typeof value === 'object' && value !== null;

function listChoice({ positions, rest, schema }: Variant, cutterAt: CutterAt): CutChoice {
  const leading = positions.map(cutterAt);
  // A tuple that says nothing of further items declares none.
  const further = rest && (schema.items || leading.length === 0) ? cutterAt(rest, leading.length) : undefined;
  const least = Math.min(schema.minItems ?? 0, leading.length);
  return (value) => {
    if (!Array.isArray(value)) return new Misfit('array');
    // Spreading makes the list at once and without holes, which `JSON.stringify` would read slowly.
    const copy: unknown[] = [...value];
    if (!further) copy.splice(leading.length);
    for (let at = 0; at < copy.length || at < least; at++) {
      const cutter = at < leading.length ? leading[at]! : further!;
      let item = copy[at];
      if (!cutter.keeps(item) && (item = cutter.cut(item)) instanceof Misfit) return item.at(at);
      copy[at] = item;
    }
    return copy;
  };
}

function objectChoice(variant: Variant, cutterAt: CutterAt): CutChoice {
  const { properties, required, rest, hasInheritedName } = variant;
  const names = new Set([...properties.keys(), ...(rest ? required : [])]);
  const field = (name: string, cutter: Cutter): Field => ({ name, cutter, isRequired: required.has(name) });
  const declared = [...names].map((name) => field(name, cutterAt(variant.child(name)!, name)));
  const entryCutter = rest && cutterAt(rest, '*');
  const keyTests = variant.keys.variants.map(({ literals, schema: { pattern = '' } }) => {
    const expression = new RegExp(pattern, pattern.includes('\\p{') ? 'u' : '');
    return (key: string) => literals?.some((each) => String(each) === key) ?? expression.test(key);
  });
  // Assigning `__proto__` would set the copy's prototype.
  const isEntry = (key: string): boolean =>
    !names.has(key) && key !== '__proto__' && keyTests.some((test) => test(key));
  let copyDeclared: ReturnType<typeof compileCopy> | undefined;
  return (value) => {
    // With no field to miss, a Map, a Set or a promise would pass for an empty object.
    if (!isObject(value) || Array.isArray(value) || (required.size === 0 && Symbol.toStringTag in value))
      return new Misfit('object');
    if (!entryCutter && !hasInheritedName) return (copyDeclared ??= compileCopy(declared))(value);
    const entries = entryCutter ? Object.keys(value).filter(isEntry) : [];
    return copyFields(value, [...declared, ...entries.map((key) => field(key, entryCutter!))], hasInheritedName);
  };
}

function choiceOf(variant: Variant, cutterAt: CutterAt): CutChoice {
  const { kind, literals, schema } = variant;
  if (kind === 'object') return objectChoice(variant, cutterAt);
  if (kind === 'array') return listChoice(variant, cutterAt);
  if (kind === 'any') return (value) => (schema['not'] ? new Misfit('nothing') : value);
  if (kind === 'Date')
    return (value) => (value instanceof Date && !Number.isNaN(+value) ? new Date(+value) : new Misfit(kind));
  // Other scalars that fit have been kept before a choice is tried.
  return (value) =>
    (
      typeof value === 'bigint'
        ? kind === 'bigint' && literals?.includes(`${value}`) !== false
        : kind !== 'bigint' && literals?.includes(value)
    )
      ? value
      : new Misfit(literals?.join(' or ') ?? kind);
}

/** The last case is ArkType's `object`, which neither names fields nor says that it has none. */
const isUnlisted = ({ kind, schema, properties, rest }: Variant): boolean =>
  kind === 'File' ||
  schema['x-opaque'] ||
  (kind === 'object' &&
    properties.size === 0 &&
    (rest ?? schema.required ?? schema.additionalProperties) === undefined);

/** Cuts the values of one shape. */
export class Cutter {
  /** The kinds of which the shape takes every value. */
  readonly #takes: Readonly<Partial<Record<ValueKind, boolean>>>;
  readonly #choices: readonly { cut: CutChoice; tags: readonly [string, Shape][] }[];

  /** `unlisted` hears of each part whose fields cannot be listed. `made` holds the cutters so far, for a recursive shape. */
  constructor(shape: Shape, unlisted: (path: Path) => void, path: Path = [], made = new Map<Shape, Cutter>()) {
    const { variants } = shape;
    made.set(shape, this);
    if (variants.some(isUnlisted)) unlisted(path);
    const kinds = ['string', 'number', 'integer', 'boolean', 'null', 'Date', 'any'];
    const takes = (name: string): boolean => variants.some(({ kind, literals }) => kind === name && !literals);
    this.#takes = Object.fromEntries(kinds.map((name) => [name, takes(name)]));
    const cutterAt: CutterAt = (child, key) => made.get(child) ?? new Cutter(child, unlisted, [...path, key], made);
    this.#choices = variants.map((variant) => ({
      cut: choiceOf(variant, cutterAt),
      // Trying each choice in depth would take exponential time in a tree, so a wrong tag rules one out first.
      tags: [...variant.properties].filter(
        ([name, tag]) =>
          variant.required.has(name) && tag.variants.every(({ kind, literals }) => literals && kind !== 'bigint'),
      ),
    }));
  }

  /** Whether this is a scalar that fits as it is. Most values are, and the loops above spare them the call of `cut`. */
  keeps(value: unknown): boolean | undefined {
    const takes = this.#takes;
    if (typeof value === 'string') return takes.string;
    if (typeof value === 'number')
      return takes.number ? Number.isFinite(value) : takes.integer && Number.isInteger(value);
    return typeof value === 'boolean' ? takes.boolean : value === null && takes.null;
  }

  /** Gives a copy of the value with only its declared fields, or a `Misfit`. Of a union, the first choice that fits counts. */
  cut(given: unknown): unknown {
    const choices = this.#choices;
    let value = given;
    // A class may hide fields in `toJSON`, so what that gives is the value.
    if (isObject(given) && typeof given['toJSON'] === 'function')
      value = this.#takes.any || (this.#takes.Date && given instanceof Date) ? given : given['toJSON']();
    if (this.keeps(value)) return value;
    if (choices.length === 1) return choices[0]!.cut(value);
    let nearest: Misfit | undefined;
    for (const { cut, tags } of choices) {
      if (isObject(value) && !hasTags(value, tags)) continue;
      const copy = cut(value);
      if (!(copy instanceof Misfit)) return copy;
      if (copy.path.length > (nearest?.path.length ?? -1)) nearest = copy;
    }
    return nearest ?? new Misfit('a choice of the union');
  }
}

const hasTags = (value: Members, tags: readonly [string, Shape][]): boolean =>
  tags.every(([name, tag]) => tag.lists(value[name]));
