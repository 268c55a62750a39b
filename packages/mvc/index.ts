/** Who made a request. Add members of your own with `declare module 'fingerpost'`. */
export interface User {
  readonly name: string;
  readonly roles?: readonly string[] | undefined;
}

/** Ambient values that every action may take and every link may set. A plugin that adds one augments this. */
export interface AmbientValues {
  locale?: string;
  version?: string;
}

// Declaring
export { Controller } from './controller.js';
export type { ActionDecorator, PrefixDecorator, RouteError } from './decorators/action-check.js';
export type { MetaKey, RouteDeclaration, ScopeDecorator } from './decorators/annotations.js';
export { Inject, Meta, SkipFilters, UseFilters, UseSelectors } from './decorators/behaviour.js';
export type { ActionLimits, RouteOptions } from './decorators/route-options.js';
export {
  Action,
  ActionName,
  Host,
  HttpDelete,
  HttpGet,
  HttpHead,
  HttpOptions,
  HttpPatch,
  HttpPost,
  HttpPut,
  Route,
  RouteArea,
  RoutePrefix,
} from './decorators/routes.js';
export { type Class, type Token, token } from './token.js';

// The app
export type { App } from './app/app.js';
export { createApp } from './app/create-app.js';
export type { Logger } from './app/logger.js';
export type { AppOptions, ControllerFactory, UrlOptions } from './app/options.js';
export type { ActionMatch, ProbeOptions, RequestExplanation, RouteOutcome } from './app/probe.js';
export type { Settings } from './app/settings.js';
export type { MaybePromise } from './async.js';
export { DeclarationError, FingerpostError } from './errors.js';
export type { Limits } from './http/limits.js';
export type { AreaOptions } from './model/areas.js';

// Requests and responses
export type { Exchange } from './http/exchange.js';
export type { FetchOptions } from './http/fetch-exchange.js';
export { HttpError, type HttpErrorOptions, type ProblemDetails } from './http/http-error.js';
export type { RequestBody } from './http/request-body.js';
export type { HttpRequest } from './http/request.js';
export type { CookieOptions, HttpResponse, ResponseCookies, ResponseHeaders } from './http/response.js';
export type { Fields } from './http/url-encoded.js';
export type { Context } from './pipeline/context.js';
export { AllowCrossOrigin } from './pipeline/origin-check.js';
export type { TransferOptions } from './pipeline/other-actions.js';
export type { MatchedRoute, RouteInfo } from './pipeline/route-info.js';
export { type Authenticate, Authenticator } from './pipeline/user.js';

// Links
export type { ActionKey, LinkArguments, LinkOptions, LinkValues, Query, Supplied } from './links/link-types.js';
export type { UrlHelper } from './links/url-helper.js';

// Results
export {
  type BytesResult,
  type JsonResult,
  type StatusResult,
  type TextResult,
  bytes,
  json,
  noContent,
  text,
} from './results/content.js';
export { type ProblemResult, notFound, problem, status } from './results/problem.js';
export {
  type CreatedResult,
  type RedirectOptions,
  type RedirectResult,
  created,
  localRedirect,
  redirect,
} from './results/redirect.js';
export { type Body, type Chunks, Reply, Result, type ResultInit } from './results/result.js';
export { type StreamResult, type StreamSource, stream } from './results/stream.js';

// Services, filters and selectors
export {
  type Filter,
  type FilterClass,
  type FilterFactory,
  type FilterFunction,
  type FilterObject,
  type FilterStage,
  type Next,
  type RequestFilter,
  filter,
} from './pipeline/filter.js';
export {
  Accepts,
  AjaxOnly,
  Consumes,
  RequireParameter,
  type RequireParameterOptions,
  When,
} from './selectors/built-in.js';
export type { Selection, Selector, SelectorLike } from './selectors/selector.js';
export {
  type Registration,
  type ServiceContext,
  type ServiceKey,
  type Services,
  instance,
  scoped,
  singleton,
  transient,
} from './services/registration.js';

// Extending
export { type AccessRule, AccessRules } from './contracts/access-rules.js';
export type { ChangeFeed, ChangeSubscription } from './contracts/change-feed.js';
export { FlashMessages } from './contracts/flash-messages.js';
export type { Convention, Plugin, Setup } from './app/plugin.js';
export type { ActionEndpoint, Endpoint } from './endpoints/endpoint.js';
export type {
  ActionTarget,
  Resolver,
  RouteKind,
  RouteSet,
  RouteSource,
  RouteSpec,
  StoredLink,
} from './endpoints/route-source.js';
export type { AmbientLookup, LinkTransform } from './links/link-transform.js';
export type { ActionModel, AreaModel, ControllerModel, MetaEntry, ScopeModel } from './model/model.js';

// Features. Each folder's index lists its public names, and nothing else.
export * from './binding/index.js';
export * from './sources/index.js';
export * from './views/index.js';
export * from './plugins/access-log/index.js';
export * from './plugins/authentication/index.js';
export * from './plugins/canonical/index.js';
export * from './plugins/cookie-auth/index.js';
export * from './plugins/cors/index.js';
export * from './plugins/localization/index.js';
export * from './plugins/open-api/index.js';
export * from './plugins/output-cache/index.js';
export * from './plugins/sitemap/index.js';
export * from './plugins/status-pages/index.js';
export * from './plugins/versioning/index.js';
