export type { RequestAnswerMessage, RequestStartMessage } from './diagnostics.js';
export type { Middleware } from './middleware.js';
export { type NodeHandler, toNodeHandler } from './node-handler.js';
export type { ServeOptions } from './serve-options.js';
export { type Server, serve } from './serve.js';
