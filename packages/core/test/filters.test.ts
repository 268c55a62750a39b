import {
  Controller,
  HttpError,
  HttpGet,
  Meta,
  RouteArea,
  RoutePrefix,
  SkipFilters,
  UseFilters,
  filter,
  json,
  problem,
  status,
  token,
} from 'fingerpost';
import { describe, expect, test } from 'vitest';
import { testApp, viaFetch } from '../../fingerpost/test/support/apps.js';

class Plain {
  @HttpGet('<id:int>') show({ id }) {
    return { id };
  }
}
const through = (filters, path = '/1/', controller = Plain) => {
  const app = testApp({ controllers: [controller], filters });
  return viaFetch(app)(path).then((response) => Object.assign(response, { log: app.log }));
};

test('filters run by stage, and within one from the widest scope to the narrowest', async () => {
  const seen = [];
  const all = (scope) =>
    ['action', 'resource', 'authorization', 'routed'].map((stage) =>
      filter(stage, (_, next) => (seen.push(`${stage} ${scope}`), next())),
    );
  @RouteArea('admin')
  @UseFilters(...all('class'))
  class Subject {
    @HttpGet('') @UseFilters(...all('action')) act() {
      seen.push('the action');
    }
  }
  const request = filter('request', (_, next) => (seen.push('request'), next()));
  await viaFetch(
    testApp({
      controllers: [Subject],
      filters: [...all('global'), request],
      areas: { admin: { filters: all('area') } },
    }),
  )('/admin/');
  const scopes = ['global', 'area', 'class', 'action'];
  expect(seen).toEqual([
    'request',
    ...['routed', 'authorization', 'resource', 'action'].flatMap((stage) => scopes.map((scope) => `${stage} ${scope}`)),
    'the action',
  ]);
});

test('a class names its stage statically, and order outweighs scope', () => {
  class Guard {
    static stage = 'authorization';
    handle(_, next) {
      return next();
    }
  }
  const timing = (_, next) => next();
  class Subject {
    @HttpGet('') @UseFilters({ name: 'early', order: -1, handle: timing }, Guard) act() {}
  }
  expect(testApp({ controllers: [Subject], filters: [timing] }).routes[0].filters).toEqual([
    'Guard (authorization)',
    'early (resource)',
    'timing (resource)',
  ]);
});

test.each([
  ['answer by itself', () => json('filter'), 'filter'],
  ['replace the result', async (_, next) => ({ data: await next() }), { data: { id: 1 } }],
  ['change the values', filter('action', (context, next) => ((context.values.id *= 2), next())), { id: 2 }],
  ['return nothing after next', (_, next) => next().then(() => undefined), { id: 1 }],
  ['call next without waiting', (_, next) => void next(), { id: 1 }],
  [
    'rewrite the path before matching',
    filter('request', (context, next) => ((context.request.path = '/5/'), next())),
    { id: 5 },
  ],
])('a filter may %s', async (_, given, expected) => {
  expect(await (await through([given])).json()).toEqual(expected);
});

test("a global filter reads an action's metadata, and an action opts out of it", async () => {
  const Tag = token<string>('Tag');
  const tagging = (context, next) => (context.response.headers.set('x-tag', context.route.meta(Tag)), next());
  @Meta(Tag, 'class')
  class Subject {
    @HttpGet('a') a() {}
    @HttpGet('b') @Meta(Tag, 'action') b() {}
    @HttpGet('c') @SkipFilters(tagging) c() {}
  }
  const tags = await Promise.all(
    ['/a/', '/b/', '/c/'].map(async (path) => (await through([tagging], path, Subject)).headers.get('x-tag')),
  );
  expect(tags).toEqual(['class', 'action', null]);
});

test('a factory is asked once for each endpoint, and may give nothing', async () => {
  class Subject {
    @HttpGet('a') @Meta('closed', true) a() {}
    @HttpGet('b') b() {}
  }
  const asked = [];
  const closing = {
    create: (endpoint) => (asked.push(endpoint.action), endpoint.meta('closed') ? () => status(503) : undefined),
  };
  const send = viaFetch(testApp({ controllers: [Subject], filters: [closing] }));
  expect([(await send('/a/')).status, (await send('/b/')).status, asked]).toEqual([503, 204, ['a', 'b']]);
});

describe('errors', () => {
  class OutOfStock extends Error {}
  const mapping = (code) =>
    filter('error', (context, next) => (context.error instanceof OutOfStock ? problem({ status: code }) : next()));
  class Failing extends Controller {
    @HttpGet('stock') stock() {
      throw new OutOfStock();
    }
    @HttpGet('own') @UseFilters(mapping(410)) async own() {
      throw new OutOfStock();
    }
    @HttpGet('other') other() {
      this.context.response.headers.set('cache-control', 'max-age=60');
      throw new Error('other');
    }
  }

  test('an error filter maps an exception, the narrowest first, and passes on the rest', async () => {
    const responses = await Promise.all(
      ['/stock/', '/own/', '/other/'].map((path) => through([mapping(409)], path, Failing)),
    );
    expect(responses.map((response) => [response.status, response.log.length])).toEqual([
      [409, 0],
      [410, 0],
      [500, 1],
    ]);
    expect(responses[2].headers.has('cache-control')).toBe(false);
  });

  test('an error filter may throw an HttpError, and its own failure is logged beside the first', async () => {
    const throwing = (error) => [
      filter('error', () => {
        throw error;
      }),
    ];
    expect((await through(throwing(new HttpError(409)), '/stock/', Failing)).status).toBe(409);
    const response = await through(throwing(new Error('second')), '/other/', Failing);
    expect([response.status, response.log.map(({ fields }) => fields.err.message)]).toEqual([500, ['other', 'second']]);
  });

  test('a filter can catch what next throws, and one that drops the promise does no harm', async () => {
    expect(await (await through([(_, next) => next().catch(() => 'caught')], '/stock/', Failing)).text()).toBe(
      'caught',
    );
    expect(await (await through([(_, next) => (void next(), 'dropped')], '/own/', Failing)).text()).toBe('dropped');
  });

  test('a request filter sees the reply to a miss, a failure and a failing filter', async () => {
    const noting = filter('request', async (context, next) =>
      context.response.headers.set('x-seen', (await next()).status),
    );
    const broken = filter('request', () => {
      throw new Error('broken');
    });
    const responses = [
      await through([noting], '/nothing/', Failing),
      await through([noting], '/other/', Failing),
      await through([noting, broken]),
    ];
    expect(responses.map((response) => response.headers.get('x-seen'))).toEqual(['404', '500', '500']);
  });
});

describe('plugins', () => {
  test('conventions add a prefix, apply a filter by marker and name generic controllers', async () => {
    const generic = (entity) => {
      @RoutePrefix('[controller]')
      @Meta('entity', entity)
      class Generic {
        @HttpGet('') list() {
          return entity;
        }
        @HttpGet('closed') @Meta('closed', true) closed() {}
      }
      return Generic;
    };
    const conventions = [
      {
        controller: (controller) => void (controller.name = controller.meta('entity')),
        action: (action) => (action.meta('closed') ? action.apply(UseFilters(() => status(503))) : undefined),
        route: (route) => void (route.template = `api/${route.template}`),
      },
    ];
    const send = viaFetch(
      testApp({ controllers: [generic('cats'), generic('dogs')], plugins: [{ name: 'api', conventions }] }),
    );
    expect([await (await send('/api/dogs/')).text(), (await send('/api/cats/closed/')).status]).toEqual(['dogs', 503]);
  });

  test('a plugin brings controllers, constraints, selectors and link transforms', async () => {
    class Colours {
      @HttpGet('<name:colour>') show({ name }) {
        return name;
      }
    }
    const app = testApp({
      plugins: [
        {
          name: 'colours',
          controllers: [Colours],
          constraints: { colour: { parse: (text) => (['red', 'blue'].includes(text) ? text : undefined) } },
          selectors: [() => ({ select: (context) => context.values.name !== 'blue' })],
          links: [() => (values) => ({ ...values, from: 'plugin' })],
        },
      ],
    });
    const statuses = await Promise.all(
      ['/red/', '/blue/', '/loud/'].map(async (path) => (await viaFetch(app)(path)).status),
    );
    expect([statuses, app.url.action(Colours, 'show', { name: 'red' })]).toEqual([
      [200, 404, 404],
      '/red/?from=plugin',
    ]);
  });

  test('plugins start once and in order, go on after a failure, and close in reverse', async () => {
    const events = [];
    let failures = 1;
    const plugin = (name, start) => ({
      name,
      start: () => (start?.(), void events.push(`start ${name}`)),
      close: () => void events.push(`close ${name}`),
    });
    const app = testApp({
      plugins: [
        plugin('a'),
        plugin('b', () => {
          if (failures-- > 0) throw new Error('not yet');
        }),
      ],
    });
    await expect(app.ready()).rejects.toThrow('not yet');
    expect(app.isReady).toBe(false);
    await Promise.all([app.ready(), app.ready()]);
    expect(app.isReady).toBe(true);
    await Promise.all([app.close(), app.close()]);
    expect([events, app.isReady]).toEqual([['start a', 'start b', 'close b', 'close a'], false]);
  });
});

test('hasPlugin knows the plugins by their names', () => {
  const app = testApp({ plugins: [{ name: 'audit' }] });
  expect([app.hasPlugin('audit'), app.hasPlugin('sockets')]).toEqual([true, false]);
});
