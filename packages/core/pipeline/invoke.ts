import type { RouteValues } from 'fingerpost/routing';
import { type MaybePromise, andThen } from '../../base/promises.js';
import { Controller, attachContext, checkUnused } from '../controller.js';
import type { ControllerModel } from '../model/model.js';
import type { Container } from '../services/container.js';
import type { Handler } from './chain.js';
import type { Context } from './context.js';

/** Makes the controller for a request, in place of the app's own services. */
export type ControllerFactory = (type: new (...args: unknown[]) => object, context: Context) => MaybePromise<object>;

type ActionMethod = (values: RouteValues, body: unknown) => unknown;

function call(controller: object, wantsContext: boolean, key: string, context: Context): unknown {
  if (wantsContext) attachContext(controller as Controller, context);
  // `controller[key]` would put every action into a cache that all code shares, and push Node's own entries out of it.
  return (Reflect.get(controller, key) as ActionMethod).call(controller, context.values, context.body);
}

/** Gives the last step for each action of a controller: make the controller anew, and call the action. */
export function invoker(
  { type }: ControllerModel,
  container: Container,
  factory: ControllerFactory | undefined,
): (key: string) => Handler {
  const wantsContext = type.prototype instanceof Controller;
  if (factory === undefined) {
    const make = container.constructorOf(type);
    return (key) => (context) => call(make(context), wantsContext, key, context);
  }
  return (key) => (context) =>
    andThen(factory(type as new () => object, context), (controller) => {
      if (wantsContext) checkUnused(controller as Controller, context);
      return call(controller, wantsContext, key, context);
    });
}
