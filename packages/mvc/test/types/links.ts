import { Controller, HttpGet, RoutePrefix, type Supplied, type UrlHelper, redirect } from 'fingerpost';

class Books extends Controller {
  pageSize = 10;
  @HttpGet('') index() {
    return this.url.action(Books, 'show', { id: 1 });
  }
  @HttpGet('<id:int>/<tab?>') show({ id }: { id: number; tab?: string }) {
    return { id, self: this.url.action(Books, 'show', { id }) };
  }
  @HttpGet('lang/<lang=en>') byLanguage({ lang }: { lang: Supplied<string> }) {
    return lang.toUpperCase();
  }
  @HttpGet('flag/<on:bool=true>') flagged({ on }: { on: Supplied<boolean> }) {
    return on;
  }
  @HttpGet('v/<version:int>') revision({ version }: { version: number }) {
    return version;
  }
}

// Two actions whose return types hold links to each other must not fail with TS7022.
class Ping extends Controller {
  @HttpGet('ping/<n:int>') ping({ n }: { n: number }) {
    return redirect(this.url.action(Pong, 'pong', { n }));
  }
}
class Pong extends Controller {
  @HttpGet('pong/<n:int>') pong({ n }: { n: number }) {
    return { back: this.url.action(Ping, 'ping', { n }) };
  }
}

@RoutePrefix('<shop>')
class Orders extends Controller<{ shop: string }> {
  @HttpGet('<id:int>') show({ shop, id }: { shop: string; id: number }) {
    return { shop, id };
  }
  @HttpGet('') list() {
    return [];
  }
}

declare const url: UrlHelper;

url.action(Books, 'index');
url.action(Books, 'index', {}, { absolute: true, fragment: 'top', query: { utm: 'mail' } });
url.action(Books, 'index', { locale: 'de' });
url.action(Books, 'show', { id: 7 });
url.action(Books, 'show', { id: 7, tab: 'reviews' });
url.action(Books, 'byLanguage');
url.action(Books, 'byLanguage', { lang: 'de' });
url.action(Books, 'flagged');
url.action(Books, 'flagged', { on: false });
url.action(Orders, 'show', { id: 1 });
url.action(Orders, 'show', { id: 1, shop: 'north' });
url.action(Orders, 'list', { shop: null });

// @ts-expect-error no such action
url.action(Books, 'shwo', { id: 7 });
// @ts-expect-error a field is no action
url.action(Books, 'pageSize');
// @ts-expect-error a member of Controller is no action
url.action(Books, 'url');
// @ts-expect-error the values are missing
url.action(Books, 'show');
// @ts-expect-error id is missing
url.action(Books, 'show', { tab: 'reviews' });
// @ts-expect-error id is mistyped
url.action(Books, 'show', { id: '7' });
// @ts-expect-error tab is misspelt
url.action(Books, 'show', { id: 7, tba: 'reviews' });
// @ts-expect-error the action takes no values
url.action(Books, 'index', { id: 7 });
// @ts-expect-error lang is mistyped
url.action(Books, 'byLanguage', { lang: 1 });
// @ts-expect-error shop is mistyped
url.action(Orders, 'list', { shop: 1 });
// @ts-expect-error an action's own value is never ambient
url.action(Books, 'revision');
