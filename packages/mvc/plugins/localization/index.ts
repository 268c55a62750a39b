export { type Alternate, Locales, Localized } from '../../contracts/locales.js';
export { localization } from './localization.js';
export type { LocalizationOptions } from './options.js';
