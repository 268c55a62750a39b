export { ApiVersions, type EndpointVersion, type VersionReader } from '../../contracts/api-versions.js';
export { ApiVersion, type ApiVersionOptions } from './api-version.js';
export { type VersioningOptions, versioning } from './versioning.js';
