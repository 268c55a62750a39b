import type { Router } from '../dispatch/router.js';
import type { Links } from '../links/links.js';
import type { Authenticate } from '../pipeline/user.js';
import type { Container } from '../services/container.js';
import type { ServiceScope } from '../services/scope.js';
import type { App } from './app.js';
import type { Settings } from './settings.js';

/** What start-up built, and every request of the app works with. */
export interface Runtime {
  readonly app: App;
  readonly settings: Settings;
  readonly router: Router;
  readonly links: Links;
  readonly container: Container;
  readonly services: ServiceScope;
  readonly authenticate: Authenticate | undefined;
}
