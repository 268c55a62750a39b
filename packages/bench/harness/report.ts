import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { pinningWorks } from './child.js';
import type { RowResult, Spread } from './measure.js';
import type { Comparison } from './row.js';

const VERSIONED = [
  'fingerpost',
  'find-my-way',
  'rou3',
  'path-to-regexp',
  'fastify',
  'hono',
  '@nestjs/core',
  'eta',
  'zod',
];

function figure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

function amount(value: number, { unit }: Comparison): string {
  return unit === undefined ? `${value.toFixed(2)}×` : `${figure(value)} ${unit}`;
}

function scoreText({ median, least, most }: Spread, comparison: Comparison): string {
  const text = amount(median, comparison);
  return least === most ? text : `${text} (${amount(least, comparison)} to ${amount(most, comparison)})`;
}

function goalText(goal: number | undefined, { median }: Spread, comparison: Comparison): string {
  if (goal === undefined) return '';
  const met = comparison.unit === undefined ? median >= goal : median <= goal;
  return `${amount(goal, comparison)}, ${met ? 'met' : 'missed'}`;
}

function figuresText({ row, figures }: RowResult): string {
  return [...figures].map(([name, { median }]) => `${name} ${figure(median)} ${row.unit}`).join(', ');
}

function markdownTable(head: readonly string[], rows: readonly string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function versionOf(name: string): string {
  const file = new URL(`../../node_modules/${name}/package.json`, import.meta.url);
  return `${name} ${(JSON.parse(readFileSync(file, 'utf8')) as { version: string }).version}`;
}

/** A few lines on one row, shown as soon as it is done. */
export function summary(result: RowResult): string {
  const scores = [...result.scores].map(([one, spread]) => `  beside ${one.beside}: ${scoreText(spread, one)}`);
  return [`${result.row.title}: ${figuresText(result)}`, ...scores].join('\n');
}

export function markdown(results: readonly RowResult[]): string {
  const scores = results.flatMap(({ row, scores: spreads }) =>
    [...spreads].map(([one, spread]) => [
      row.title,
      one.beside,
      scoreText(spread, one),
      goalText(one.must, spread, one),
      goalText(one.aim, spread, one),
    ]),
  );
  const machine = `Node ${process.versions.node} on ${process.platform}, ${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`;
  return `${[
    markdownTable(['Work', 'Beside', 'fingerpost: median (range of rounds)', 'Floor', 'Aim'], scores),
    'A ratio above 1 is in favour of fingerpost.',
    markdownTable(
      ['Work', 'Medians'],
      results.map((result) => [result.row.title, figuresText(result)]),
    ),
    `${machine}; servers and load ${pinningWorks() ? 'pinned to a core each' : 'not pinned'}.\n${VERSIONED.map(versionOf).join(', ')}.`,
  ].join('\n\n')}\n`;
}
