import { RouteTable, RouteTableError, formatProblems, nearest, parseHost, parseTemplate } from 'fingerpost/routing';
import { describe, expect, test } from 'vitest';
import { codesOf, outcome, problemsOf, tableOf, valuesOf } from './support/tables.js';

describe('a parsed template', () => {
  test('gives its segments, parts and parameters', () => {
    const { segments, parameters } = parseTemplate('~/books/v{n:INT:range(1, 5)=02}.<ext?>/<*rest:regex(a/b)>/');
    expect(segments.map(({ source }) => source)).toEqual([
      'books',
      'v{n:INT:range(1, 5)=02}.<ext?>',
      '<*rest:regex(a/b)>',
    ]);
    expect(segments[1].parts.map((part) => part.text ?? part.name)).toEqual(['v', 'n', '.', 'ext']);
    expect(parameters).toMatchObject([
      { name: 'n', default: 2, constraints: [{ name: 'int' }, { name: 'range', args: ['1', '5'] }] },
      { name: 'ext', optional: true, catchAll: false, default: undefined },
      { name: 'rest', optional: false, catchAll: true },
    ]);
  });

  test('converts values both ways, and describes them', () => {
    const [id] = parseTemplate('<id:int:min(1)>').parameters;
    expect([id.parse('07'), id.parse('0'), id.format(7), id.format(0)]).toEqual([7, undefined, '7', undefined]);
    expect(id.constraints[1].schema).toEqual({ type: 'integer', minimum: 1 });
  });

  test('of a host has labels, and no port', () => {
    expect(parseHost('<shop:regex(a.b)>.example.com:8443').segments.map(({ source }) => source)).toEqual([
      '<shop:regex(a.b)>',
      'example',
      'com',
    ]);
  });

  test('is refused with the error of the table', () => {
    expect(() => parseTemplate('<id')).toThrow(RouteTableError);
    expect(() => parseHost('a..b')).toThrow(RouteTableError);
  });
});

describe('a mistake', () => {
  test.for([
    ['books/<id:itn>', 'unknown-constraint', 'itn', 'Did you mean "int"?'],
    ['books/<id:integer>', 'unknown-constraint', 'integer', 'Did you mean "int"?'],
    ['books/<int:id>', 'unknown-constraint', 'id', '<id:int>'],
    ['books/:id', 'colon-parameter', ':id', '<id>'],
    ['docs/*', 'bad-literal', '*', '<*path>'],
    ['a%20b', 'bad-literal', '%20', 'the character itself'],
    ['a//b', 'empty-segment', '/', 'empty segment'],
    ['a/../b', 'dot-segment', '..', 'in full'],
    ['<id:range(9,1)>', 'bad-constraint-arguments', 'range(9,1)', 'lower bound comes first'],
    ['<id:oneof(a,A)>', 'bad-constraint-arguments', 'oneof(a,A)', 'twice'],
    ['<id:min(9007199254740992)>', 'bad-constraint-arguments', 'min(9007199254740992)', 'safe integers'],
    ['x/<id:int=one>', 'bad-default', '<id:int=one>', '"one" is not an int'],
    ['x/<*all?>', 'bad-optional', '<*all?>', 'Drop the ?'],
    ['<*all>/x', 'bad-catch-all', '<*all>', 'last segment'],
    ['<a><b>', 'adjacent-parameters', '<b>', 'literal between'],
    ['<id>/x/<ID>', 'duplicate-parameter', '<ID>', 'Rename one'],
    ['<__proto__>', 'bad-parameter-name', '__proto__', 'Choose another'],
    ['<book-id>', 'bad-parameter-name', 'book-id', 'identifier'],
    ['books/<id', 'unbalanced-bracket', '<id', 'expected >'],
  ])('in %s is underlined, with a hint', ([template, code, underlined, hint]) => {
    const [problem] = problemsOf([{ template, label: 'Books.show' }]);
    const [line, carets] = problem.message.split('\n');
    const mark = /\^+/.exec(carets);
    expect(problem.code).toBe(code);
    expect(line).toBe(`Books.show  ${template}`);
    expect(line.slice(mark.index, mark.index + mark[0].length)).toBe(underlined);
    expect(carets).toContain(hint);
  });

  test('does not hide the others', () => {
    const routes = ['<a:itn>', 'x/<a>', 'x/<b>', { template: 'y', name: 'n' }, { template: 'z', name: 'n' }, ':id'];
    expect(codesOf(routes).sort()).toEqual([
      'colon-parameter',
      'duplicate-route-name',
      'route-conflict',
      'unknown-constraint',
    ]);
  });

  test.for([
    { template: 7 },
    { template: 'a', methods: 'GET' },
    { template: 'a', methods: [] },
    { template: 'a', methods: ['GET, POST'] },
    { template: 'a', order: NaN },
    { template: 'a', host: 1 },
    { template: 'a', defaults: null },
    { template: 'a', defaults: JSON.parse('{"__proto__":{}}') },
    null,
  ])('in the fields of %j is a problem, not a TypeError', (definition) => {
    expect(outcome(() => new RouteTable([definition])).problems).toMatchObject([{ code: 'bad-route' }]);
  });

  test('is laid out under a heading, with its code', () => {
    const text = formatProblems('the shop', [{ code: 'some-code', message: 'one\ntwo' }]);
    expect(text).toMatch(/^1 problem in the shop:\n\n {2}one\n {2}two +\[some-code\]$/);
  });
});

describe('defaults', () => {
  test('that name a parameter are converted, and the rest are carried', () => {
    expect(valuesOf({ template: 'p/<n:int>', defaults: { n: '3', kind: 'a' } }, '/p')).toEqual({ n: 3, kind: 'a' });
  });

  test('of one route do not reach another with the same segment', () => {
    const table = tableOf([{ template: 'a/<n>', defaults: { n: 'x' } }, 'b/<n>']);
    expect(table.match('GET', '/b').kind).toBe('not-found');
  });

  test.for([
    ['<n:int>', { n: 'x' }],
    ['<n?>', { n: 'x' }],
    ['<n=y>', { n: 'x' }],
    ['<n>', { n: '' }],
    ['<n>', { N: 'x' }],
  ])('are refused for %s with %j', ([template, defaults]) => {
    expect(codesOf([{ template, defaults }])).toEqual(['bad-default']);
  });
});

test('nearest finds a likely slip, and nothing for another word', () => {
  const known = ['int', 'guid', 'datetime', 'bestsellers'];
  const found = ['itn', 'GUID', 'date', 'bestselers', 'slug', 'x'].map((word) => nearest(word, known));
  expect(found).toEqual(['int', 'guid', 'datetime', 'bestsellers', undefined, undefined]);
});
