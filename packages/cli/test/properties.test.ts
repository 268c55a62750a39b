import fc from 'fast-check';
import { HttpGet, openApiDocument } from 'fingerpost';
import { expect, test } from 'vitest';
import { type Site, checked, compared, siteOf } from './support/tables.js';

const SEGMENTS = [
  'a',
  'b',
  '<#>',
  '<#?>',
  '<#:int>',
  '<#:int=1>',
  '<#:range(1,5)>',
  '<#:alpha>',
  '<#:oneof(a,b)?>',
  '<#:maxlength(1)>',
];
const TEXTS = ['a', 'b', 'c', 'zz', '1', '9', '77', 'x-1'];
/** Every path of up to two of the texts. The commands know nothing of this list. */
const PATHS = ['/', ...TEXTS.flatMap((first) => [`/${first}/`, ...TEXTS.map((second) => `/${first}/${second}/`)])];
const RUNS = { seed: 7, numRuns: 100 };

const template = fc
  .array(fc.constantFrom(...SEGMENTS), { maxLength: 2 })
  .map((segments) => segments.map((segment, index) => segment.replace('#', `p${index}`)).join('/'));
const siteWith = (templates: string[], name = 'r'): Site => ({
  actions: Object.fromEntries(templates.map((each, order) => [name + order, [HttpGet(each, { order })]])),
});
const templates = fc.array(template, { minLength: 1, maxLength: 3 });

function winnersIn(site: Site) {
  const app = siteOf(site);
  return Promise.all(PATHS.map(async (path) => (await app.match(path))?.action));
}

test('check calls no route dead that wins some request', async () => {
  let dead = 0;
  const property = fc.asyncProperty(templates, async (each) => {
    const winners = await winnersIn(siteWith(each));
    for (const { message } of (await checked(siteWith(each))).findings.filter(
      ({ code }) => code === 'unreachable-route',
    )) {
      dead++;
      expect(winners).not.toContain(/Site\.(\w+)/.exec(message)![1]);
    }
  });
  await fc.assert(property, RUNS);
  expect(dead).toBeGreaterThan(5);
});

test('diff fails where a URL is lost, only there, and never against the same table', async () => {
  const property = fc.asyncProperty(templates, templates, async (first, second) => {
    const [before, after] = [siteWith(first, 'old'), siteWith(second, 'new')];
    const [was, now] = [await winnersIn(before), await winnersIn(after)];
    const { code, findings } = await compared(before, after);
    expect(code).toBeGreaterThanOrEqual(Number(was.some((action, index) => action && !now[index])));
    for (const { url } of findings) {
      expect(await siteOf(before).match(url)).toBeDefined();
      expect(await siteOf(after).match(url)).toBeUndefined();
    }
    expect((await compared(before, before)).findings).toEqual([]);
  });
  await fc.assert(property, RUNS);
});

test('the OpenAPI paths of a route have every URL that it matches, and no path that it cannot match', async () => {
  const property = fc.asyncProperty(template, async (each) => {
    const winners = await winnersIn(siteWith([each]));
    const matched = PATHS.filter((_, index) => winners[index]);
    const { paths } = await openApiDocument(siteOf(siteWith([each])));
    const patterns = Object.keys(paths).map((path) => new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`));
    expect(matched.filter((path) => !patterns.some((pattern) => pattern.test(path)))).toEqual([]);
    expect(patterns.filter((pattern) => !matched.some((path) => pattern.test(path)))).toEqual([]);
  });
  await fc.assert(property, RUNS);
});
