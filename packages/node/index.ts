export * from './files/index.js';
export * from './server/index.js';
export * from './uploads/index.js';
