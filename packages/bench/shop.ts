// The data of the two rows that do more than route, shared by the contestants and the checks.

export const TOKEN = 'Bearer clerk-token';
export const USERS: ReadonlyMap<string | undefined, { name: string; roles: string[] }> = new Map([
  [TOKEN, { name: 'clerk', roles: ['editor'] }],
  ['Bearer guest-token', { name: 'guest', roles: [] }],
]);

export const NEW_BOOK = { title: 'Persuasion', author: 'Jane Austen', year: 1817, tags: ['novel', 'classic'] };

export interface Book {
  readonly id: number;
  readonly title: string;
  readonly author: string;
}

/** The 100 books of a shelf. Every shelf has other ids, and every title has something to escape. */
export function booksOf(shelf: number): Book[] {
  return TITLES.map((title, place) => ({ id: shelf * 100 + place, title, author: 'Jane Austen' }));
}

const TITLES = Array.from({ length: 100 }, (_, place) => `Sense & Sensibility <volume ${place + 1}>`);
