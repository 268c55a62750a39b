export type { Binder, BinderObject } from './binder.js';
export { type NamedPairs, currentUser, fromCookie, fromHeader, namedPairs } from './built-in-binders.js';
export { type InvalidResult, invalid } from './invalid.js';
export { type InputFault, ValidationMessages } from './messages.js';
export type { ModelState } from './model-state.js';
export { type MultipartBody, type MultipartPart, MultipartReader } from './multipart.js';
