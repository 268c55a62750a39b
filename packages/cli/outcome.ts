/** What a command prints, and its exit code: 1 for findings, 2 for misuse. */
export interface Outcome {
  readonly code: 0 | 1 | 2;
  readonly stdout?: string;
  readonly stderr?: string;
}

/** The command was called wrongly. The message says how to call it. */
export class UsageError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }

  get outcome(): Outcome {
    return { code: 2, stderr: `fingerpost: ${this.message}  [${this.code}]\n` };
  }
}

/** Indented JSON with a final line break. A `bigint` is a string, as in responses. */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, each: unknown) => (typeof each === 'bigint' ? String(each) : each), 2)}\n`;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
