import { createApp } from 'fingerpost';
import { serve } from 'fingerpost/node';

const { controllers } = (await import(process.env.BENCH_ROUTES!)) as { controllers: (new () => object)[] };
console.log((await serve(createApp({ controllers }), { port: 0, host: '127.0.0.1' })).url);
