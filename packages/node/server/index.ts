export { type NodeHandler, toNodeHandler } from './node-handler.js';
export { type ServeOptions, type Server, serve } from './serve.js';
