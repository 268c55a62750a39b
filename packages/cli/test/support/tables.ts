import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type AppOptions, HttpGet, Route, type ScopeDecorator, createApp } from 'fingerpost';
import { check } from '../../commands/check.js';
import { diff } from '../../commands/diff.js';
import { routes } from '../../commands/routes.js';
import type { Finding } from '../../findings.js';
import { project } from './command.js';

/** A template for GET, or decorators. */
export type Declared = string | unknown[];
export interface Site extends AppOptions {
  actions: Record<string, Declared>;
}

/** An app with one controller, whose actions fail the test if they are run. */
export function siteOf({ actions, ...options }: Site) {
  class Site {}
  for (const [name, declared] of Object.entries(actions)) {
    const descriptor = { value: () => process.emit('uncaughtException', new Error(`${name} was run`)) };
    Object.defineProperty(Site.prototype, name, descriptor);
    for (const decorator of (typeof declared === 'string' ? [HttpGet(declared)] : declared).toReversed())
      (decorator as ScopeDecorator)(Site.prototype, name, descriptor);
  }
  return createApp({ controllers: [Site], ...options });
}

export const anyMethod = (template: string) => [Route(template)];

const asJson = { options: { json: true }, colour: false };

function read({ code, stdout }: { code: number; stdout?: string }) {
  const findings: Finding[] = JSON.parse(stdout!).findings;
  const text = findings.map(({ message }) => message).join('\n');
  return { code, findings, text, codes: findings.map((each) => `${each.severity} ${each.code}`) };
}

export async function checked(site: Site) {
  return read(await check(siteOf(site), { command: 'check', operands: {}, ...asJson }));
}

export async function compared(before: Site, after: Site) {
  const file = join(project(), 'old.json');
  writeFileSync(file, routes(siteOf(before), { command: 'routes', operands: {}, ...asJson }).stdout!);
  return read(await diff(siteOf(after), { command: 'diff', operands: { 'OLD.json': file }, ...asJson }));
}
