import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import fc from 'fast-check';
import { HttpGet, createApp, created, json, negotiate } from 'fingerpost';
import * as v from 'valibot';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, each]) => [key, map(each)]));

/** Descriptions of schemas, which each library then writes in its own way. */
const { shape: shapes } = fc.letrec((tie) => ({
  fields: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('shape'), { minKeys: 1, noNullPrototype: true }),
  shape: fc.oneof(
    { maxDepth: 3, withCrossShrink: true },
    fc.record({ is: fc.constantFrom('string', 'number', 'date', 'bigint') }),
    fc.record({ is: fc.constantFrom('list', 'record', 'nullable'), of: tie('shape') }),
    fc.record({ is: fc.constant('object'), fields: tie('fields') }),
    fc.record({ is: fc.constantFrom('union', 'pair'), fields: tie('fields'), others: tie('fields') }),
  ),
}));

const LIBRARIES = {
  zod: {
    string: z.string,
    number: z.number,
    date: z.date,
    bigint: z.bigint,
    literal: z.literal,
    list: z.array,
    nullable: z.nullable,
    object: z.object,
    union: z.union,
    pair: z.tuple,
    record: (of) => z.record(z.string(), of),
    finish: (schema) => schema,
  },
  Valibot: {
    string: v.string,
    number: v.number,
    date: v.date,
    bigint: v.bigint,
    literal: v.literal,
    list: v.array,
    nullable: v.nullable,
    object: v.object,
    union: v.union,
    pair: v.tuple,
    record: (of) => v.record(v.string(), of),
    finish: toStandardJsonSchema,
  },
  ArkType: {
    ...mapValues({ string: 'string', number: 'number', date: 'Date', bigint: 'bigint' }, (name) => () => type(name)),
    literal: (word) => type.unit(word),
    list: (of) => of.array(),
    nullable: (of) => of.or('null'),
    object: (fields) => type(fields),
    union: ([a, b]) => a.or(b),
    pair: (items) => type(items),
    record: (of) => type({ '[string]': of }),
    finish: (schema) => schema,
  },
};

function schemaOf(library, { is, of, fields, others }) {
  const object = (own, more = {}) => library.object({ ...mapValues(own, (each) => schemaOf(library, each)), ...more });
  if (is === 'object') return object(fields);
  if (is === 'pair') return library.pair([object(fields), object(others)]);
  if (is === 'union')
    return library.union([fields, others].map((own, at) => object(own, { tag: library.literal(`t${at}`) })));
  return of === undefined ? library[is]() : library[is](schemaOf(library, of));
}

class Entity {
  secret = 'own';
}

/** The ways in which an object can hold its fields, and more than those. */
const DISGUISES = [
  (fields) => ({ a: 'secret', b: { secret: 1 }, c: ['secret'], secret: 'plain', ...fields }),
  (fields) => Object.assign(new Entity(), fields),
  (fields) =>
    Object.create(
      Object.defineProperties(
        new Entity(),
        mapValues(fields, (each) => ({ get: () => each })),
      ),
    ),
  (fields) => ({ secret: 'outer', toJSON: () => ({ ...fields, secret: 'inner' }) }),
  (fields) => Object.assign(Object.create(null), fields, { secret: 'bare' }),
];

/** Values for a shape: what the action gives, and what must arrive. */
function valuesOf({ is, of, fields, others }) {
  const split = (parts, map = mapValues) => ({
    given: map(parts, ({ given }) => given),
    sent: map(parts, ({ sent }) => sent),
  });
  const splitList = (parts) => split(parts, (list, map) => list.map(map));
  const same = (value) => ({ given: value, sent: value });
  const object = (own, more = {}) =>
    fc
      .tuple(
        fc.record({ ...mapValues(own, valuesOf), ...more }).map((parts) => split(parts)),
        fc.constantFrom(...DISGUISES),
      )
      .map(([{ given, sent }, disguise]) => ({ given: disguise(given), sent }));
  switch (is) {
    case 'string':
      return fc.string({ maxLength: 4 }).map(same);
    case 'number':
      return fc.integer().map(same);
    case 'date':
      return fc.date({ noInvalidDate: true }).map((given) => ({ given, sent: given.toISOString() }));
    case 'bigint':
      return fc.bigInt().map((given) => ({ given, sent: String(given) }));
    case 'nullable':
      return fc.oneof(valuesOf(of), fc.constant(same(null)));
    case 'list':
      return fc.array(valuesOf(of), { maxLength: 3 }).map(splitList);
    case 'record':
      return fc.dictionary(fc.constantFrom('x', 'y', 'constructor'), valuesOf(of)).map((parts) => split(parts));
    case 'pair':
      return fc.tuple(object(fields), object(others)).map(splitList);
    case 'union':
      return fc.oneof(...[fields, others].map((own, at) => object(own, { tag: fc.constant(same(`t${at}`)) })));
    default:
      return object(fields);
  }
}

const forbiddenFunction = new Proxy(Function, {
  apply() {
    throw new EvalError('Code generation from strings disallowed for this context');
  },
});

const WAYS = [(value) => value, json, (value) => created('/', value), async (value) => negotiate(value, {})];

/** Fields are copied by generated code where that is allowed, and else in a loop. */
describe.each(['allowed', 'forbidden'])('where generated code is %s', (mode) => {
  afterEach(() => void vi.unstubAllGlobals());

  async function answerOf(schema, result, development = false) {
    class Data {
      @HttpGet('', { returns: { 200: schema, 201: schema } }) show() {
        if (mode === 'forbidden') vi.stubGlobal('Function', forbiddenFunction);
        return result();
      }
    }
    const response = await createApp({ controllers: [Data], development }).fetch(new Request('http://app.test/'));
    vi.unstubAllGlobals();
    return response.json();
  }

  test.each(Object.keys(LIBRARIES))('with %s, exactly the declared fields arrive', async (name) => {
    const library = LIBRARIES[name];
    const cases = shapes
      .map((shape) => ({ is: 'object', fields: { a: shape } }))
      .chain((shape) => fc.tuple(fc.constant(shape), valuesOf(shape), fc.constantFrom(...WAYS), fc.boolean()));
    await fc.assert(
      fc.asyncProperty(cases, async ([shape, { given, sent }, way, development]) => {
        expect(await answerOf(library.finish(schemaOf(library, shape)), () => way(given), development)).toEqual(sent);
      }),
      { seed: 13, numRuns: 150 },
    );
  });

  test('any text can name a field', async () => {
    const names = ['', '0', 'a b', '"]; throw 1; //', "'", '\\', '`${item}`', '\n', '\u2028', '\ud800', 'item', 'copy'];
    const sent = Object.fromEntries(names.map((name, at) => [name, at]));
    const schema = z.object(mapValues(sent, () => z.number()));
    expect(await answerOf(schema, () => ({ ...sent, secret: 1 }))).toEqual(sent);
  });

  test('a getter is read once, so what is checked is what is sent', async () => {
    const answers = ['name', { secret: 1 }];
    const given = {
      get name() {
        return answers.shift();
      },
    };
    expect(await answerOf(z.object({ name: z.string() }), () => given)).toEqual({ name: 'name' });
  });
});
