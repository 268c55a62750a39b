import { type Constraints, decodePath, nearest } from 'fingerpost/routing';
import type { Report } from '../errors.js';
import { isHost } from '../http/host.js';
import { DEFAULT_LIMITS, type Limits } from '../http/limits.js';
import { type Logger, consoleLogger } from './logger.js';
import type { AppOptions, UrlOptions } from './options.js';
import type { Plugin } from './plugin.js';

/** The app's options, checked and with their defaults. */
export interface Settings {
  readonly urls: {
    readonly trailingSlash: boolean;
    readonly lowercase: boolean;
    /** `''`, or a path with a leading slash and no trailing one. */
    readonly basePath: string;
    readonly origin: { readonly scheme: 'http' | 'https'; readonly host: string } | undefined;
    readonly constraints: Constraints;
  };
  readonly limits: Limits;
  readonly proxy: readonly string[];
  readonly allowedHosts: readonly string[] | undefined;
  readonly logger: Logger;
  readonly development: boolean;
}

const APP_OPTIONS: readonly (keyof AppOptions)[] = [
  'controllers',
  'routes',
  'plugins',
  'filters',
  'services',
  'areas',
  'urls',
  'limits',
  'proxy',
  'allowedHosts',
  'controllerFactory',
  'logger',
  'development',
];
const URL_OPTIONS: readonly (keyof UrlOptions)[] = ['trailingSlash', 'lowercase', 'basePath', 'origin', 'constraints'];

/** Reports each key of `given` that is not `known`. */
export function checkKeys(place: string, given: object | undefined, known: readonly string[], report: Report): void {
  for (const key in given) {
    if (known.includes(key)) continue;
    const meant = nearest(key, known);
    const fix = meant === undefined ? `The options are ${known.join(', ')}.` : `Did you mean "${meant}"?`;
    report('unknown-option', `${place} has the unknown option "${key}".\n${fix}`);
  }
}

function readBasePath(given: string, report: Report): string {
  const trimmed = given.replace(/^\/|\/$/g, '');
  const segments = /[?#<>{}\\]/.test(trimmed) ? undefined : decodePath(`/${trimmed}`);
  if (trimmed === '') return '';
  if (segments !== undefined && !segments.includes(''))
    return `/${segments.map((segment) => encodeURI(segment)).join('/')}`;
  report(
    'bad-option',
    `urls.basePath is "${given}", which is not a plain path.\nWrite one such as "/shop". For parameters, use @RoutePrefix.`,
  );
  return '';
}

function readOrigin(given: string | undefined, report: Report): Settings['urls']['origin'] {
  if (given === undefined) return undefined;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url !== undefined && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) {
    return { scheme: url.protocol === 'https:' ? 'https' : 'http', host: url.host };
  }
  report(
    'bad-option',
    `urls.origin is "${given}", which is not an origin.\nWrite a scheme and host, such as "https://example.com". A path belongs in urls.basePath.`,
  );
  return undefined;
}

function readLimits(given: Partial<Limits> | undefined, report: Report): Limits {
  const entries = Object.entries(given ?? {}).filter(([, value]) => value !== undefined);
  checkKeys('limits', given, Object.keys(DEFAULT_LIMITS), report);
  for (const [name, value] of entries) {
    if (Number.isSafeInteger(value) && value >= 0) continue;
    report(
      'bad-option',
      `limits.${name} is ${JSON.stringify(value)}.\nGive a whole number: bytes for a size, milliseconds for a time.`,
    );
  }
  return Object.freeze({ ...DEFAULT_LIMITS, ...Object.fromEntries(entries) });
}

function inDevelopment(): boolean {
  const runtime = globalThis as { readonly process?: { readonly env?: Readonly<Record<string, string | undefined>> } };
  return runtime.process?.env?.['NODE_ENV'] === 'development';
}

export function readSettings(options: AppOptions, plugins: readonly Plugin[], report: Report): Settings {
  const { urls = {}, allowedHosts } = options;
  checkKeys('createApp', options, APP_OPTIONS, report);
  checkKeys('urls', urls, URL_OPTIONS, report);
  for (const host of allowedHosts ?? []) {
    if (isHost(host.replace(/^\*\./, ''))) continue;
    report(
      'bad-option',
      `allowedHosts has "${host}", which is not a host.\nWrite names such as "example.com" or "*.example.com", with no scheme or path.`,
    );
  }
  return {
    urls: {
      trailingSlash: urls.trailingSlash ?? true,
      lowercase: urls.lowercase ?? false,
      basePath: readBasePath(urls.basePath ?? '', report),
      origin: readOrigin(urls.origin, report),
      constraints: Object.assign({}, ...plugins.map((plugin) => plugin.constraints), urls.constraints) as Constraints,
    },
    limits: readLimits(options.limits, report),
    proxy: [options.proxy ?? []].flat(),
    allowedHosts,
    logger: options.logger ?? consoleLogger,
    development: options.development ?? inDevelopment(),
  };
}
