import { FingerpostError } from 'fingerpost';
import { serve } from 'fingerpost/node';
import { Accounts } from './data/accounts.js';
import { DEMO_ACCOUNTS } from './data/seed.js';

const port = process.env.PORT || 3000;

try {
  // Imported here, so that a wrong setting or database is explained like any other failure to start.
  const { app } = await import('./app.js');
  const server = await serve(app, { port, host: process.env.HOST || undefined });
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => void server.close());

  console.log(`The bookshop is open at ${server.url}`);
  const accounts = app.services.get(Accounts);
  const demos = DEMO_ACCOUNTS.filter(({ name }) => accounts.find(name)?.passwordChanges === 0);
  for (const { name, password } of demos) console.log(`Sign in as "${name}" with the password "${password}".`);
  if (demos.length > 0) console.log('Change each demo password on the account page before the shop is public.');
} catch (error) {
  if (error instanceof FingerpostError && error.code === 'port-in-use')
    console.error(`Port ${port} is in use. Stop what listens there, or set PORT to another.`);
  else console.error(error instanceof Error && process.env.NODE_ENV !== 'development' ? error.message : error);
  process.exit(1);
}
