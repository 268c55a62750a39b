import { type App, FingerpostError, openApiDocument } from 'fingerpost';
import type { Invocation } from '../invocation.js';
import { type Outcome, UsageError, toJson } from '../outcome.js';

export async function openapi(app: App, { options }: Invocation): Promise<Outcome> {
  try {
    return { code: 0, stdout: toJson(await openApiDocument(app, { version: options['api-version'] })) };
  } catch (error) {
    const isMisuse = error instanceof FingerpostError && error.code === 'unknown-api-version';
    throw isMisuse ? new UsageError(error.code, error.message) : error;
  }
}
