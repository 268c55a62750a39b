// The library's own entry would load six files at start-up, and put 14 KB into a bundle. Even this file is 3 KB, so
// the code that every app reaches writes a status as its number.
export { StatusCodes } from 'http-status-codes/build/cjs/status-codes.js';

/** The phrases of RFC 9110, which are newer than the library's. A row has those of its status and the next ones. */
const PHRASES: Readonly<Record<number, string>> = {
  200: 'OK|Created|Accepted|Non-Authoritative Information|No Content|Reset Content|Partial Content|Multi-Status',
  300: 'Multiple Choices|Moved Permanently|Found|See Other|Not Modified|Use Proxy',
  307: 'Temporary Redirect|Permanent Redirect',
  400: 'Bad Request|Unauthorized|Payment Required|Forbidden|Not Found|Method Not Allowed|Not Acceptable',
  407: 'Proxy Authentication Required|Request Timeout|Conflict|Gone|Length Required|Precondition Failed',
  413: "Content Too Large|URI Too Long|Unsupported Media Type|Range Not Satisfiable|Expectation Failed|I'm a teapot",
  419: 'Insufficient Space On Resource|Method Failure|Misdirected Request|Unprocessable Content|Locked',
  424: 'Failed Dependency|Too Early|Upgrade Required',
  428: 'Precondition Required|Too Many Requests',
  431: 'Request Header Fields Too Large',
  451: 'Unavailable For Legal Reasons',
  500: 'Internal Server Error|Not Implemented|Bad Gateway|Service Unavailable|Gateway Timeout',
  505: 'HTTP Version Not Supported|Variant Also Negotiates|Insufficient Storage|Loop Detected',
  510: 'Not Extended|Network Authentication Required',
};

let byStatus: ReadonlyMap<number, string> | undefined;

/** The reason phrase of a status, such as `Not Found`. */
export function reasonPhrase(status: number): string {
  byStatus ??= new Map(
    Object.entries(PHRASES).flatMap(([first, row]) => row.split('|').map((phrase, at) => [Number(first) + at, phrase])),
  );
  return byStatus.get(status) ?? 'Error';
}

/** Whether a response of this status never has a body. */
export function hasNoBody(status: number): boolean {
  return status === 204 || status === 205 || status === 304;
}
