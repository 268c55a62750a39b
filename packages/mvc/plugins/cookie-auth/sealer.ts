import { lazy } from '../../async.js';

const iron = lazy(() => import('iron-webcrypto'));

/** Raise it when the shape changes: cookies of another version count as absent. */
const VERSION = 1;

interface Envelope {
  readonly v: number;
  /** The cookie that it was made for, so that one cannot pose as another. */
  readonly for: string;
  readonly data: unknown;
}

/** The most JSON whose seal, with a name, stays within the 4,096 bytes that browsers keep of a cookie. */
export const MOST_BYTES = 2600;

export const sizeOf = (data: unknown): number => new TextEncoder().encode(JSON.stringify(data)).length;

/** Encrypts and signs with the first secret, and opens with any. */
export class Sealer {
  readonly #secrets: readonly string[];

  constructor(secrets: readonly string[]) {
    this.#secrets = secrets;
  }

  async seal(purpose: string, data: unknown, seconds: number): Promise<string> {
    const { seal, defaults } = await iron();
    const envelope: Envelope = { v: VERSION, for: purpose, data };
    return seal(envelope, this.#secrets[0]!, { ...defaults, ttl: seconds * 1000 });
  }

  /** `undefined` for what is altered, expired, made for another purpose or sealed with an unknown secret. */
  async open(purpose: string, sealed: string): Promise<unknown> {
    const { unseal, defaults } = await iron();
    const options = { ...defaults, timestampSkewSec: 0 };
    for (const secret of this.#secrets) {
      const envelope = (await unseal(sealed, secret, options).catch(() => undefined)) as Envelope | undefined;
      if (envelope?.v === VERSION && envelope.for === purpose) return envelope.data;
    }
    return undefined;
  }
}
