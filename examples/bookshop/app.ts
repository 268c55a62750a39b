import { createBookshop } from './bookshop.js';
import { readConfig } from './config.js';

/** The shop as the environment sets it up, not yet listening. `fingerpost routes` reads this module too. */
export const app = createBookshop(readConfig(process.env));
