import type { Constraint } from './constraint.js';

const DATE_TIME =
  /^(\d{4})([-/])(\d\d?)\2(\d\d?)(?:[T ]([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?(?:Z|([+-])(\d\d):([0-5]\d))?)?$/;
const WIDEST_OFFSET_MINUTES = 14 * 60;

export const datetime: Constraint<Date> = {
  parse(text) {
    const found = DATE_TIME.exec(text);
    if (found === null) return undefined;
    const field = (group: number): number => Number(found[group] ?? 0);
    const offset = field(10) * 60 + field(11);
    const date = new Date(0);
    // Unlike Date.UTC, this does not move the years below 100 into the twentieth century.
    date.setUTCFullYear(field(1), field(3) - 1, field(4));
    if (field(1) === 0 || date.getUTCMonth() !== field(3) - 1 || offset > WIDEST_OFFSET_MINUTES) return undefined;
    const milliseconds = Number((found[8] ?? '').slice(0, 3).padEnd(3, '0'));
    date.setUTCHours(field(5), field(6) + (found[9] === '-' ? offset : -offset), field(7), milliseconds);
    return date;
  },
  format: (value) => value.toISOString().replace('T00:00:00.000Z', '').replace('.000Z', 'Z'),
  expected: 'a date, year first',
  schema: { type: 'string', anyOf: [{ format: 'date' }, { format: 'date-time' }] },
};
