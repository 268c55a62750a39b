import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { decodePath, parseTemplate } from 'fingerpost/routing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { naiveMatches, templateOf } from './support/naive.js';
import { codesOf, outcome, tableOf } from './support/tables.js';

const seeded = (numRuns) => ({ seed: 20_240_229, numRuns });
const pick = fc.constantFrom;

// Few words, so that routes overlap and paths hit them.
const FALLBACKS = { none: 'b', int: '1', alpha: 'a', 'oneof(a,b)': 'a' };
const constraint = pick(undefined, undefined, 'int', 'alpha', 'oneof(a,b)');
const plain = fc.record({ constraint });
const segment = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(pick('a', 'B', '1', 'a-1')) },
  { weight: 2, arbitrary: fc.tuple(plain) },
  fc.tuple(fc.record({ constraint, optional: pick(true) })),
  constraint.map((name) => [{ constraint: name, fallback: FALLBACKS[name ?? 'none'] }]),
  fc.oneof(
    fc.tuple(plain, pick('-'), plain),
    fc.tuple(pick('a'), plain),
    fc.tuple(plain, pick('-'), plain, pick('-'), plain),
  ),
);
const catchAll = fc.tuple(fc.record({ constraint, rest: pick(true) }));
const segments = fc
  .tuple(fc.array(segment, { maxLength: 3 }), fc.option(catchAll, { freq: 2 }), fc.boolean())
  .map(([first, last, open]) =>
    [...first, ...(last && open ? [last] : [])].map((parts, depth) =>
      parts.map((part, place) => (typeof part === 'string' ? part : { ...part, name: `p${depth}${place}` })),
    ),
  );
const route = fc.record({
  segments,
  methods: pick(undefined, ['GET'], ['POST'], ['HEAD'], ['GET', 'POST']),
  order: pick(0, 0, 0, 1),
  tier: pick(0, 0, 0, 1),
  host: pick(undefined, undefined, undefined, 'a.test'),
  conditional: pick(false, false, true),
});
const define = (item) => ({ ...item, template: templateOf(item) });
const routes = fc
  .array(route, { minLength: 1, maxLength: 12, size: 'max' })
  .map((all) =>
    all.reduce((kept, item) => (codesOf([...kept, item].map(define)).length > 0 ? kept : [...kept, item]), []),
  );
const word = pick('a', 'A', 'b', '1', '1', 'a1', 'a-1', '1--1', 'a-b-1-b', 'x y', '');
const request = fc.record({
  method: pick('GET', 'GET', 'POST', 'HEAD', 'PUT'),
  texts: fc.array(word, { maxLength: 4 }),
  host: pick('a.test', 'b.test'),
});
const requests = fc.array(request, { minLength: 20, maxLength: 20 });
const pathOf = (texts) => `/${texts.map((text) => `${text.replace('b', '%62').replace(' ', '%20')}/`).join('')}`;

const forbiddenFunction = new Proxy(Function, {
  apply() {
    throw new EvalError('Code generation from strings disallowed for this context');
  },
});

test.for(['allowed', 'forbidden'])(
  'where generated code is %s, the tree agrees with trying every route in turn',
  (mode) => {
    if (mode === 'forbidden') vi.stubGlobal('Function', forbiddenFunction);
    onTestFinished(() => void vi.unstubAllGlobals());
    const seen = new Set();
    fc.assert(
      fc.property(routes, requests, (declared, asked) => {
        const table = tableOf(declared.map(define));
        for (const { method, texts, host } of asked) {
          const all = naiveMatches(declared, method, texts, host);
          const served = all.filter((match) => match.served);
          const expected = served.filter((match) => served.find(({ index }) => index === match.index) === match);
          const result = table.match(method, pathOf(texts), host);
          const candidates = table.candidates(method, pathOf(texts), host);
          seen.add(result.kind);
          expect(result.kind).toBe(served.length > 0 ? 'found' : all.length > 0 ? 'method-not-allowed' : 'not-found');
          expect(candidates.map((match) => [match.route.target, match.values])).toEqual(
            expected.map(({ index, values }) => [index, values]),
          );
          expect([result.route?.target, result.values]).toEqual([expected[0]?.index, expected[0]?.values]);
          expect(isDeepStrictEqual(table.explain(method, pathOf(texts), host).result, result)).toBe(true);
        }
      }),
      seeded(500),
    );
    expect(seen.size).toBe(3);
  },
);

test('the order of declaration matters only in a full tie', () => {
  fc.assert(
    fc.property(routes, requests, (declared, asked) => {
      const definitions = declared.map((item, target) => ({ ...define(item), target }));
      const tables = [tableOf(definitions), tableOf(definitions.toReversed())];
      for (const { method, texts, host } of asked) {
        const matches = naiveMatches(declared, method, texts, host);
        const [forward, backward] = tables.map((table) => {
          const target = table.match(method, pathOf(texts), host).route?.target;
          return matches.find(({ index }) => index === target)?.rank;
        });
        expect(backward).toEqual(forward);
      }
    }),
    seeded(300),
  );
});

const noise = (...marks) =>
  fc
    .array(fc.oneof({ weight: 9, arbitrary: pick(...marks) }, fc.string({ unit: 'binary', maxLength: 2 })))
    .map((list) => list.join(''));

test('any link reads back, also after a browser has parsed it', () => {
  const text = noise('a', 'b', '-', '/', '.', '%', '?', '#', '\\', ' ', 'é', '1');
  const value = fc.oneof(pick(undefined, 'a', 'b', 1, -1, 0), text);
  const options = fc.record({ trailingSlash: fc.boolean(), lowercase: fc.boolean() });
  let made = 0;
  fc.assert(
    fc.property(segments, fc.infiniteStream(value), options, (shape, stream, style) => {
      const table = tableOf([templateOf({ segments: shape })], style);
      const { parameters } = table.declared[0];
      const values = Object.fromEntries(parameters.map(({ name }) => [name, stream.next().value]));
      const link = table.declared[0].link(values);
      if (typeof link !== 'string') return;
      made++;
      expect(new URL(link, 'http://a.test').href).toBe(`http://a.test${link}`);
      const expected = parameters.map((parameter) => {
        const given = String(values[parameter.name] ?? '');
        const read =
          given === '' ? parameter.default : parameter.parse(parameter.catchAll ? given.replace(/\/$/, '') : given);
        return [parameter.name, read];
      });
      expect(table.match('GET', link).values).toEqual(Object.fromEntries(expected));
    }),
    seeded(5000),
  );
  expect(made).toBeGreaterThan(1500);
});

test('typed values come back from their links unchanged', () => {
  const finite = (limit) => fc.double({ min: -limit, max: limit, noNaN: true }).map((number) => number + 0);
  const typed = fc.record({
    int: fc.integer(),
    long: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    decimal: finite(7e28),
    double: finite(Number.MAX_VALUE),
    bool: fc.boolean(),
    datetime: fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    guid: fc.uuid(),
  });
  const table = tableOf([
    '<int:int>/<long:long>/<decimal:decimal>/<double:double>/<bool:bool>/<datetime:datetime>/<guid:guid>',
  ]);
  fc.assert(
    fc.property(typed, (values) => {
      expect(table.match('GET', table.urlFor(0, values)).values).toEqual(values);
    }),
    seeded(1000),
  );
});

test('no path or host makes matching throw, and a path is bad exactly when it does not decode', () => {
  const path = noise(
    '/',
    '/',
    '.',
    '%',
    '%2',
    '%2F',
    '%2e',
    '%00',
    '%C3',
    '%A9',
    '%7f',
    '%C2',
    '%c1',
    '%DF',
    '%80',
    '%BF',
    '%E2%82',
    '%g0',
    '?',
    'a',
    '1',
    '-',
    '\0',
    '\ud800',
  );
  const table = tableOf([
    'a/<n:int>',
    '<a>-<b:long>.<c?>',
    '<l:alpha?>/é/<*rest:file>',
    { template: '<*all>', host: '<t>.a' },
  ]);
  function decoded(target) {
    try {
      const texts = target.split('?')[0].replace(/\/$/, '').split('/').slice(1).map(decodeURIComponent);
      return texts.some((text) => /^\.\.?$/.test(text) || text.includes('\0') || !text.isWellFormed())
        ? undefined
        : texts;
    } catch {
      return undefined;
    }
  }
  fc.assert(
    fc.property(path, noise('a', '.', ':', '1'), (rest, host) => {
      expect(decodePath(`/${rest}`)).toEqual(decoded(`/${rest}`));
      expect(table.match('GET', `/${rest}`, host).kind === 'bad-request').toBe(decoded(`/${rest}`) === undefined);
      expect(table.explain('GET', rest, host).result.kind).toBe(table.match('GET', rest, host).kind);
    }),
    seeded(5000),
  );
});

test('any text is a template that its sources rebuild, or a problem with a place', () => {
  const marks = ['<', '>', '{', '}', '/', '.', ':', '?', '=', '*', '(', ')', '[', '\\', '~', ',', 'a', '1'];
  const template = noise(...marks, '<a>', '{b?}', '<c:int', '<d:regex(', ':min(1)', ')>', '<*e>');
  const shapeOf = ({ segments: list }) => list.map(({ parts }) => parts.map((part) => part.text ?? part.name));
  fc.assert(
    fc.property(template, (text) => {
      const parsed = outcome(() => parseTemplate(text));
      const again = parsed.segments && parseTemplate(`/${parsed.segments.map(({ source }) => source).join('/')}`);
      expect(again ? isDeepStrictEqual(shapeOf(again), shapeOf(parsed)) : /\n *\^/.test(parsed.message)).toBe(true);
      for (const definition of [{ template: text }, { template: '', host: text }]) {
        const [only] = outcome(() => tableOf([definition])).declared ?? [];
        expect(() => [only?.link({ a: 'x' }), only?.linkHost({ a: 'x' })]).not.toThrow();
      }
    }),
    seeded(8000),
  );
});
