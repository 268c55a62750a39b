export { type UploadOptions, uploads } from './uploads.js';
