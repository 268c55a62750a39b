import { addRoute, createRouter, findRoute } from 'rou3';
import { withColons } from '../../workload.js';
import type { CreateMatcher, Matcher } from './contestant.js';

type Found = ReturnType<typeof findRoute<{ index: number }>>;

export const match: CreateMatcher = (routes): Matcher<Found> => {
  const router = createRouter<{ index: number }>();
  routes.forEach(({ method, template }, index) => addRoute(router, method, withColons(template), { index }));
  return {
    match: (method, path) => findRoute(router, method, path),
    read: (found) => found && { route: found.data.index, values: found.params ?? {} },
  };
};
