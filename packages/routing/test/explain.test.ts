import { expect, test } from 'vitest';
import { tableOf } from './support/tables.js';

const table = tableOf([
  { template: 'books/<id:int>', methods: ['GET'], label: 'Books.show' },
  { template: 'books/<title>', methods: ['GET'] },
  { template: 'books/<title>', methods: ['POST'] },
  { template: 'books/<title>', host: 'admin.example.com' },
  'covers/<w:int>x<h:range(1,9)>.png',
  'authors/<name>/books',
  '',
]);

const verdicts = (path) =>
  table.explain('GET', path).routes.map(({ route, outcome, reason }) => [route.target, outcome, reason]);

test('says why each route of the path lost', () => {
  expect(verdicts('/books/7')).toEqual([
    [0, 'won', 'the best match'],
    [1, 'outranked', 'outranked by Books.show (books/<id:int>)'],
    [2, 'method', 'POST only'],
    [3, 'host', 'only on the host admin.example.com'],
  ]);
  expect(table.explain('GET', '/books/7').routes[1].values).toEqual({ title: '7' });
});

test('names the value and the constraint that refused it', () => {
  expect(verdicts('/books/abc')).toContainEqual([0, 'constraint', '"abc" is not an int']);
  expect(verdicts('/covers/3x10.png')).toEqual([[4, 'constraint', '"10" is not an integer from 1 to 9']]);
});

test.for([
  ['/autors/ada/books', 'the path has "autors" where the route has "authors"'],
  ['/authors/ada', 'the path ends before books'],
  ['/authors/ada/books/1', 'the path has a segment too many: "1"'],
])('finds the near miss of %s', ([path, reason]) => {
  expect(verdicts(path)).toEqual([[5, 'path', reason]]);
});

test('lists nothing for a far or malformed path', () => {
  expect(verdicts('/elsewhere')).toEqual([]);
  expect(verdicts('/autors/ada/boks')).toEqual([]);
  expect(table.explain('GET', '/books/%')).toEqual({ result: { kind: 'bad-request' }, routes: [] });
});
