import { type ParamData, type PathFunction, compile } from 'path-to-regexp';
import { type WorkloadRoute, withColons } from '../../workload.js';
import type { CreateLinker } from './contestant.js';

function compileRoute({ template }: WorkloadRoute): PathFunction<ParamData> {
  return compile(withColons(template).replace(/\/?$/, '/'));
}

/** By name, so the function is looked up first. */
export const link: CreateLinker = (routes) => {
  const names = routes.map((_, index) => `route${index}`);
  const named = new Map(routes.map((route, index) => [names[index], compileRoute(route)]));
  return ({ route, values }) => named.get(names[route])!(values);
};

/** With the function at hand, as a module that exports it would have it. */
export const action: CreateLinker = (routes) => {
  const compiled = routes.map(compileRoute);
  return ({ route, values }) => compiled[route]!(values);
};
