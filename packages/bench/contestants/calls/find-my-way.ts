import FindMyWay, { type HTTPMethod } from 'find-my-way';
import { isNumeric, respell } from '../../workload.js';
import type { CreateMatcher, Matcher } from './contestant.js';

interface Store {
  readonly index: number;
  readonly numeric: readonly string[];
}

type Found = { store: Store; params: Record<string, unknown> } | null;

export const match: CreateMatcher = (routes, integers): Matcher<Found> => {
  const router = FindMyWay();
  routes.forEach(({ method, template }, index) => {
    const numeric: string[] = [];
    const path = respell(template, (name) => {
      if (!integers || !isNumeric(name)) return `:${name}`;
      numeric.push(name);
      return `:${name}(^\\d+$)`;
    });
    router.on(method as HTTPMethod, path, () => {}, { index, numeric });
  });
  function findIntegers(method: string, path: string): Found {
    const found: Found = router.find(method as HTTPMethod, path);
    if (found !== null) for (const name of found.store.numeric) found.params[name] = Number(found.params[name]);
    return found;
  }
  return {
    match: integers ? findIntegers : (method, path) => router.find(method as HTTPMethod, path),
    read: (found) => (found === null ? undefined : { route: found.store.index, values: found.params }),
  };
};
