import { serve } from 'fingerpost/node';
import { Accounts } from './data/accounts.js';
import { DEMO_ACCOUNTS } from './data/seed.js';

try {
  // Imported here, so that a wrong setting or database is explained like any other failure to start.
  const { app } = await import('./app.js');
  const server = await serve(app, { port: process.env.PORT || 3000, host: process.env.HOST || undefined });
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => void server.close());

  console.log(`The bookshop is open at ${server.url}`);
  for (const { name, password } of DEMO_ACCOUNTS) {
    const isUnchanged = app.services.get(Accounts).find(name)?.passwordChanges === 0;
    if (isUnchanged) console.log(`Sign in as "${name}" with the password "${password}".`);
  }
} catch (error) {
  console.error(process.env.NODE_ENV !== 'development' && error instanceof Error ? error.message : error);
  process.exit(1);
}
