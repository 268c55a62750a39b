/** The figure of each contestant in one round. */
export type Round = Readonly<Record<string, number>>;

/** One contestant, started and checked. */
export interface Runner {
  sample(): Promise<number>;
  stop?(): Promise<void>;
}

/** Fingerpost beside something else. It is worked out round by round, so both sides met the same machine. */
export interface Comparison {
  readonly beside: string;
  /** A ratio, where more is better; or with `unit`, an amount, where less is. */
  score(round: Round): number;
  readonly unit?: string;
  readonly must?: number;
  readonly aim?: number;
}

export interface Row {
  readonly id: string;
  readonly title: string;
  readonly unit: string;
  readonly contestants: readonly string[];
  readonly comparisons: readonly Comparison[];
  readonly rounds: { readonly full: number; readonly quick: number };
  start(contestant: string, quick: boolean): Promise<Runner>;
}

type Goals = Pick<Comparison, 'must' | 'aim'>;

/** How many times less fingerpost takes than the best of the peers. */
export function lessThan(peers: readonly string[], goals: Goals = {}): Comparison {
  return {
    beside: peers.length === 1 ? peers[0]! : `the faster of ${peers.join(' and ')}`,
    score: (round) => Math.min(...peers.map((peer) => round[peer]!)) / round.fingerpost!,
    ...goals,
  };
}

/** How many times more fingerpost does than the peer. */
export function moreThan(peer: string, goals: Goals = {}): Comparison {
  return { beside: peer, score: (round) => round.fingerpost! / round[peer]!, ...goals };
}
