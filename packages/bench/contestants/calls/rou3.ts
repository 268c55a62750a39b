import { type MatchedRoute, addRoute, createRouter, findRoute } from 'rou3';
import { withColons } from '../../workload.js';
import type { CreateMatcher, Matcher } from './contestant.js';

export const match: CreateMatcher = (routes): Matcher<MatchedRoute<{ index: number }> | undefined> => {
  const router = createRouter<{ index: number }>();
  routes.forEach(({ method, template }, index) => addRoute(router, method, withColons(template), { index }));
  return {
    match: (method, path) => findRoute(router, method, path),
    read: (found) => found && { route: found.data.index, values: found.params ?? {} },
  };
};
