export { type Attributes, attributes } from './html/attributes.js';
export type { Html } from './html/fragment.js';
export { html, raw, scriptJson } from './html/html.js';
export { type Formats, type NegotiateResult, negotiate } from './negotiate.js';
export type { View, ViewContext } from './view-context.js';
export { type ViewData, viewData } from './view-data.js';
export { ViewEngine } from './view-engine.js';
export { type ViewInit, type ViewResult, view } from './view.js';
