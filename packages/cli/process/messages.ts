import type { Outcome } from '../outcome.js';

/** The first argument of the process that loads the app. */
export const CHILD_FLAG = '--load-app-for-parent';

/** The app's own code can send messages too, as some do for a process manager, so ours has a key of its own. */
export interface OutcomeMessage {
  readonly fingerpostOutcome?: Outcome;
}
