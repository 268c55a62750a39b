import { STATUS_CODES, type ServerResponse } from 'node:http';

/** The answer to a request that never reaches the app. */
export interface Refusal {
  readonly status: number;
  readonly detail: string;
}

const PROBLEM_TYPE = 'application/problem+json';

const problemText = ({ status, detail }: Refusal): string =>
  JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail });

/** The whole message, for a socket that has no response object. */
export function refusalMessage(refusal: Refusal): string {
  const body = problemText(refusal);
  return [
    `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`,
    `content-type: ${PROBLEM_TYPE}`,
    `content-length: ${body.length}`,
    `date: ${new Date().toUTCString()}`,
    'connection: close',
    '',
    body,
  ].join('\r\n');
}

export function sendRefusal(response: ServerResponse, refusal: Refusal): void {
  response.statusCode = refusal.status;
  response.setHeader('content-type', PROBLEM_TYPE).end(problemText(refusal));
}
