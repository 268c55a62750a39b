export { type CompressionOptions, compression } from './compression.js';
export { type FileViewData, type FileViewsOptions, fileViews } from './file-views.js';
export { type FileOptions, type FileResult, file } from './file.js';
export { type StaticFilesOptions, staticFiles } from './static-files.js';
