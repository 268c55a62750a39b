import Fastify, { type FastifyInstance } from 'fastify';

const { addRoutes } = (await import(process.env.BENCH_ROUTES!)) as { addRoutes: (app: FastifyInstance) => void };
const app = Fastify();
addRoutes(app);
console.log(await app.listen({ port: 0, host: '127.0.0.1' }));
