import { serve } from '@hono/node-server';
import { Hono } from 'hono';

const { addRoutes } = (await import(process.env.BENCH_ROUTES!)) as { addRoutes: (app: Hono) => void };
const app = new Hono();
addRoutes(app);
serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' }, ({ port }) => console.log(`http://127.0.0.1:${port}`));
