export { ApiVersions, type EndpointVersion, type VersionReader } from '../../contracts/api-versions.js';
