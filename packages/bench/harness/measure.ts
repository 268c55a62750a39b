import type { Comparison, Round, Row, Runner } from './row.js';

export interface Spread {
  readonly median: number;
  readonly least: number;
  readonly most: number;
}

export interface RowResult {
  readonly row: Row;
  readonly figures: ReadonlyMap<string, Spread>;
  readonly scores: ReadonlyMap<Comparison, Spread>;
}

function spreadOf(samples: readonly number[]): Spread {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return {
    median: (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2,
    least: sorted[0]!,
    most: sorted.at(-1)!,
  };
}

/** Starts and checks every contestant of a row, then samples them in turn, round after round. */
export async function measure(row: Row, quick: boolean, progress: (step: string) => void): Promise<RowResult> {
  const { contestants } = row;
  const runners = new Map<string, Runner>();
  const rounds: Round[] = [];
  try {
    for (const name of contestants) {
      progress(`checking ${name}`);
      runners.set(name, await row.start(name, quick));
    }
    const count = row.rounds[quick ? 'quick' : 'full'];
    for (let index = 0; index < count; index++) {
      progress(`round ${index + 1} of ${count}`);
      const round: Record<string, number> = {};
      // Each round starts with another contestant, so that none always follows the same neighbour.
      for (let turn = 0; turn < contestants.length; turn++) {
        const name = contestants[(index + turn) % contestants.length]!;
        round[name] = await runners.get(name)!.sample();
      }
      rounds.push(round);
    }
  } finally {
    for (const runner of runners.values()) await runner.stop?.();
  }
  return {
    row,
    figures: new Map(contestants.map((name) => [name, spreadOf(rounds.map((round) => round[name]!))])),
    scores: new Map(row.comparisons.map((one) => [one, spreadOf(rounds.map((round) => one.score(round)))])),
  };
}
