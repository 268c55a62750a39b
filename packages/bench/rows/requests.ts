import { type Heading, type Row, lessThan } from '../harness/row.js';
import {
  type Scenario,
  checkedServer,
  githubScenario,
  guardsScenario,
  jsxScenario,
  pageScenario,
  postScenario,
  returnsScenario,
} from './scenarios.js';

function requestRow(scenario: Scenario, heading: Heading, warmUp = 4): Row {
  return {
    ...heading,
    unit: 'µs of CPU time for a request',
    method: 'together',
    rounds: { full: 5, quick: 3, warmUp },
    async start(contestant, quick) {
      const [server, load] = await checkedServer(scenario, contestant, quick);
      return { sample: load, stop: () => server.stop() };
    },
  };
}

function returnsRow(id: string, books: number, inWords: string): Row {
  return requestRow(returnsScenario(books), {
    id,
    title: `JSON of ${inWords}, cut by returns`,
    contestants: ['fingerpost', 'without'],
    comparisons: [lessThan('without', { beside: 'the same route without it', floor: 0.9 })],
  });
}

/** More servers share the core, and each has a thousand handlers to optimise. */
const LONG_WARM_UP = 5;

/** `serve` gains from requests that arrive together, so these rows show what is left when few do. */
function jsonRow(id: string, connections: number, inWords: string): Row {
  const heading = {
    id,
    title: `JSON on Node, over ${inWords}`,
    contestants: ['fingerpost', 'fastify'],
    comparisons: [lessThan('fastify')],
  };
  return requestRow({ ...githubScenario(1), connections }, heading, LONG_WARM_UP);
}

export const requestRows: readonly Row[] = [
  requestRow(
    githubScenario(1),
    {
      id: 'json',
      title: 'JSON on Node, 1,014 actions',
      contestants: ['fingerpost', 'fastify', 'nestjs', 'hono', 'bare'],
      comparisons: [
        lessThan('fastify', { floor: 1.3 }),
        lessThan('nestjs', { beside: 'nestjs on fastify' }),
        lessThan('hono'),
        lessThan('bare', { beside: 'bare node:http, which does no routing', floor: 0.85, aim: 0.92 }),
      ],
    },
    LONG_WARM_UP,
  ),
  jsonRow('json-5', 5, 'five connections'),
  jsonRow('json-1', 1, 'one connection'),
  requestRow(
    githubScenario(1, 'bun'),
    {
      id: 'bun',
      title: 'JSON on Bun, 1,014 actions',
      contestants: ['fingerpost', 'hono', 'elysia', 'bare'],
      comparisons: [
        lessThan('hono', { floor: 1.15 }),
        lessThan('elysia', { aim: 1 }),
        lessThan('bare', { beside: 'bare Bun.serve, which does no routing' }),
      ],
    },
    LONG_WARM_UP,
  ),
  requestRow(postScenario, {
    id: 'post',
    title: 'Validated POST with a service, a filter and a role',
    contestants: ['fingerpost', 'fastify'],
    comparisons: [lessThan('fastify', { floor: 1.15, aim: 1.3 })],
  }),
  requestRow(guardsScenario, {
    id: 'guards',
    title: 'JSON with a rate limit, security headers and a session',
    contestants: ['fingerpost', 'fastify'],
    comparisons: [lessThan('fastify', { beside: 'fastify with its official plugins', floor: 1 })],
  }),
  returnsRow('returns-1', 1, 'one book'),
  returnsRow('returns', 10, 'ten books'),
  returnsRow('returns-100', 100, 'a hundred books'),
  requestRow(pageScenario, {
    id: 'page',
    title: 'Page of 100 escaped rows and links',
    contestants: ['fingerpost', 'fastify'],
    comparisons: [lessThan('fastify', { beside: 'fastify with eta and links by hand', floor: 1.25, aim: 1.5 })],
  }),
  requestRow(jsxScenario, {
    id: 'jsx',
    title: 'The same page in JSX',
    contestants: ['fingerpost', 'hono'],
    comparisons: [lessThan('hono', { beside: 'hono/jsx with links by hand', floor: 1 })],
  }),
];
