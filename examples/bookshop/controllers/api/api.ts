import { ApiVersion, Controller, Localized, RouteArea } from 'fingerpost';

/** Whatever extends this lives under /api/v1/ and /api/v2/, with one address for all languages. */
@RouteArea('api', { prefix: 'api/v<version>' })
@ApiVersion('1')
@ApiVersion('2')
@Localized(false)
export abstract class ApiController extends Controller {}
