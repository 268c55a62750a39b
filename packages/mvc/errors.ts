import { type RouteProblem, formatProblems } from 'fingerpost/routing';

/** A mistake in how the framework is used. `code` is stable, and is listed in the docs. */
export class FingerpostError extends Error {
  override readonly name: string = 'FingerpostError';

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Thrown by `createApp`, with every problem that it found. */
export class DeclarationError extends FingerpostError {
  override readonly name: string = 'DeclarationError';

  constructor(readonly problems: readonly RouteProblem[]) {
    super('bad-declarations', formatProblems('the declarations', problems));
  }
}

/** Notes a start-up problem. The message names the place and the fix. */
export type Report = (code: string, message: string) => void;
