import Fastify from 'fastify';
import { USERS } from '../../shop.js';
import { NewBook, UnitOfWork } from './new-book.js';

declare module 'fastify' {
  interface FastifyRequest {
    user: { name: string; roles: string[] } | undefined;
    work: UnitOfWork;
  }
}

const app = Fastify();
app.decorateRequest('user');
app.decorateRequest('work');
app.setValidatorCompiler<typeof NewBook>(({ schema }) => (input) => {
  const result = schema.safeParse(input);
  return result.success ? { value: result.data } : { error: result.error };
});

// Hooks take a callback, which is the faster of Fastify's two styles.
app.addHook('onRequest', (request, _reply, done) => {
  request.user = USERS.get(request.headers.authorization);
  request.work = new UnitOfWork();
  done();
});
app.post<{ Params: { shop: string }; Body: NewBook }>(
  '/shops/:shop/books',
  {
    schema: { body: NewBook },
    onRequest: [
      ({ user }, reply, done) => {
        if (user?.roles.includes('editor') === true) done();
        else void reply.code(user === undefined ? 401 : 403).send();
      },
      (_request, reply, done) => {
        void reply.header('cache-control', 'no-store');
        done();
      },
    ],
  },
  (request) => request.work.add(request.params.shop, request.body),
);
console.log(await app.listen({ port: 0, host: '127.0.0.1' }));
