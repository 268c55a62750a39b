import { type MatchResult, RouteTable } from 'fingerpost/routing';
import { isNumeric, respell } from '../../workload.js';
import type { CreateLinker, CreateMatcher, Matcher } from './contestant.js';

export const match: CreateMatcher = (routes, integers): Matcher<MatchResult<number>> => {
  const spell = (name: string): string => (integers && isNumeric(name) ? `<${name}:int>` : `<${name}>`);
  const table = new RouteTable(
    routes.map(({ method, template }, target) => ({ template: respell(template, spell), methods: [method], target })),
  );
  return {
    match: (method, path) => table.match(method, path),
    read: (result) => (result.kind === 'found' ? { route: result.route.target, values: result.values } : undefined),
  };
};

export const link: CreateLinker = (routes) => {
  const names = routes.map((_, index) => `route${index}`);
  const table = new RouteTable(
    routes.map(({ method, template }, at) => ({ template, methods: [method], name: names[at] })),
  );
  return ({ route, values }) => table.url(names[route]!, values);
};

export const action: CreateLinker = async () => {
  const { createApp } = await import('fingerpost');
  const { controllers } = (await import(process.env.BENCH_ROUTES!)) as { controllers: (new () => object)[] };
  const { url } = createApp({ controllers });
  // The controllers are generated, so the compiler does not know their actions.
  const links = url as unknown as { action(controller: unknown, action: string, values: object): string };
  const actions = controllers.flatMap((controller) =>
    Object.getOwnPropertyNames(controller.prototype)
      .filter((name) => name !== 'constructor')
      .map((name) => ({ controller, name })),
  );
  return ({ route, values }) => {
    const { controller, name } = actions[route]!;
    return links.action(controller, name, values);
  };
};
