export { type Redis, type RedisOptions, redis } from './redis.js';
