import type { Work } from '../contestants/calls/main.js';
import { Child, contestantCommand, pinned } from '../harness/child.js';
import { type Comparison, type Row, lessThan } from '../harness/row.js';
import { routesModule } from '../harness/sources.js';

interface CallRow extends Pick<Comparison, 'must' | 'aim'> {
  readonly id: string;
  readonly title: string;
  readonly work: Work;
  readonly peers: readonly string[];
  readonly copies?: number;
}

function callRow({ id, title, work, peers, copies = 1, ...goals }: CallRow): Row {
  return {
    id,
    title,
    unit: 'ns',
    contestants: ['fingerpost', ...peers],
    comparisons: [lessThan(peers, goals)],
    // A shared machine changes speed from one second to the next, and from core to core, so rounds are many and short.
    rounds: { full: 51, quick: 7 },
    async start(contestant) {
      const env = work === 'action' ? routesModule(contestant, copies) : {};
      const child = new Child(pinned(0, contestantCommand('calls/main', contestant, work, String(copies))), env);
      const sample = async (): Promise<number> => Number(await child.ask('3'));
      await child.read();
      // The first passes only warm the code up.
      await child.ask('10');
      return { sample, stop: () => child.stop() };
    },
  };
}

const ROUTERS = { peers: ['find-my-way', 'rou3'], must: 2, aim: 3 };
const FIND_MY_WAY = { peers: ['find-my-way'], must: 1.5, aim: 2 };
const PATH_TO_REGEXP = { peers: ['path-to-regexp'], aim: 2.5 };

export const callRows: readonly Row[] = [
  callRow({ id: 'match', title: 'Match, 1,014 routes', work: 'match', ...ROUTERS }),
  callRow({ id: 'match-10k', title: 'Match, 10,140 routes', work: 'match', copies: 10, ...ROUTERS }),
  callRow({ id: 'match-int', title: 'Match with int constraints', work: 'integers', ...FIND_MY_WAY }),
  callRow({ id: 'match-miss', title: 'Match that finds nothing', work: 'miss', ...FIND_MY_WAY }),
  callRow({ id: 'match-escapes', title: 'Match of a path with escapes', work: 'escapes', ...FIND_MY_WAY }),
  callRow({ id: 'link', title: 'Link by name', work: 'link', must: 1.5, ...PATH_TO_REGEXP }),
  callRow({ id: 'action', title: 'Link by url.action', work: 'action', must: 1, ...PATH_TO_REGEXP }),
];
