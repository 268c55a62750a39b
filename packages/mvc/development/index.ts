import type { Plugin } from '../app/plugin.js';
import type { ControllerModel } from '../model/model.js';
import type { FilterObject } from '../pipeline/filter.js';
import type { Reply } from '../results/result.js';

const ROUTES_PAGE = /^\/_fingerpost\/?$/;

/** The pages that explain misses and failures. The core installs it in development only, once for each app. */
export function developmentPages(): Plugin {
  let controllers: readonly ControllerModel[] = [];

  // Outside the app's status pages: a stack is worth more to a developer than the page that says sorry.
  const failures: FilterObject = {
    name: 'development failures',
    stage: 'request',
    order: -1500,
    async handle(context, next) {
      const reply = (await next()) as Reply;
      if (reply.status < 500 || reply.problem === undefined || context.error === undefined) return reply;
      return (await import('./failure-page.js')).failurePage(context, reply);
    },
  };

  // Inside the app's own filters and status pages, so that these still guard every path and show their own 404.
  const routes: FilterObject = {
    name: 'development routes',
    stage: 'request',
    order: 1000,
    async handle(context, next) {
      const { method, path } = context.request;
      if (ROUTES_PAGE.test(path) && (method === 'GET' || method === 'HEAD'))
        return (await import('./routes-page.js')).routesPage(context);
      const reply = (await next()) as Reply;
      if (reply.problem === undefined || (reply.status !== 404 && reply.status !== 405)) return reply;
      return (await import('./miss-page.js')).missPage(context, reply, controllers);
    },
  };

  return {
    name: 'development',
    filters: [failures, routes],
    check: (_app, setup) => void (controllers = setup.controllers),
  };
}
