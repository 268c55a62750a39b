import { type ScryptOptions, randomBytes, scrypt, scryptSync, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

const derive = promisify<string, Buffer, number, ScryptOptions, Buffer>(scrypt);

/** Each hash records its own cost, so this can be raised without locking anyone out. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const maxmem = 256 * 1024 * 1024;
const KEY_LENGTH = 32;

const format = (salt: Buffer, key: Buffer): string =>
  ['scrypt', COST.N, COST.r, COST.p, salt.toString('base64'), key.toString('base64')].join('$');

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  return format(salt, await derive(password.normalize(), salt, KEY_LENGTH, { ...COST, maxmem }));
}

/** Blocks the process, so it is for seeding only. */
export function hashPasswordSync(password: string): string {
  const salt = randomBytes(16);
  return format(salt, scryptSync(password.normalize(), salt, KEY_LENGTH, { ...COST, maxmem }));
}

/** With no hash it does the same work and says no, so that the time taken does not tell which accounts exist. */
export async function verifyPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = (hash ?? format(randomBytes(16), randomBytes(KEY_LENGTH))).split('$');
  const cost = { N: Number(N), r: Number(r), p: Number(p), maxmem };
  const actual = await derive(password.normalize(), Buffer.from(salt, 'base64'), KEY_LENGTH, cost);
  return timingSafeEqual(actual, Buffer.from(key, 'base64'));
}
