export { type Alternate, Locales, Localized } from '../../contracts/locales.js';
