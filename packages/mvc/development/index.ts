import type { Plugin } from '../app/plugin.js';

export function developmentPages(): Plugin {
  return { name: 'development' };
}
