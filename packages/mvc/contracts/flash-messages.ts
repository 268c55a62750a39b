import type { Context } from '../pipeline/context.js';
import { type Token, token } from '../token.js';

/** Gives views the messages that an earlier request left for this one. */
export interface FlashMessages {
  /** The messages, the same at each call. Taking them clears them for later requests. */
  take(context: Context): readonly string[];
}

export const FlashMessages: Token<FlashMessages> = token('FlashMessages', { plugin: 'cookieAuth' });
