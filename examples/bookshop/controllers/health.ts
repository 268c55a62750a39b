import { CacheControl, Controller, HttpGet, Localized, NoCanonicalRedirect, Sitemap, text } from 'fingerpost';

export class HealthController extends Controller {
  /** For a load balancer: 503 once shutdown has begun. */
  @HttpGet('ready')
  @Localized(false)
  @NoCanonicalRedirect()
  @Sitemap(false)
  @CacheControl({ noStore: true })
  ready() {
    return this.context.app.isReady ? text('ready') : text('shutting down', { status: 503 });
  }
}
