import { FingerpostError } from 'fingerpost';

export interface FileCaching {
  /** Seconds for which a client may use its copy without asking again. The default is 0. */
  readonly maxAge?: number | undefined;
  /** Tells clients that the file never changes, as when its name holds a hash. `maxAge` then defaults to a year. */
  readonly immutable?: boolean | undefined;
}

const YEAR = 365 * 24 * 60 * 60;

export function cacheControl(
  scope: 'public' | 'private',
  { immutable, maxAge = immutable ? YEAR : 0 }: FileCaching,
): string {
  if (Number.isSafeInteger(maxAge) && maxAge >= 0)
    return `${scope}, max-age=${maxAge}${immutable ? ', immutable' : ''}`;
  throw new FingerpostError(
    'bad-option',
    `maxAge is ${JSON.stringify(maxAge)}. Give a whole number of seconds, such as 3600.`,
  );
}
