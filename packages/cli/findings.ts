import type { Invocation } from './invocation.js';
import { type Outcome, toJson } from './outcome.js';
import { counted, createPaint, printable } from './terminal.js';

/** Something that `check` or `diff` found. An error is certain; a warning depends on values that only the app knows. */
export interface Finding {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  /** A request that shows it. */
  readonly url?: string;
}

/** Errors first. The exit code is 1 for an error, or with `--strict` for a warning. */
export function reportFindings(found: readonly Finding[], { options, colour }: Invocation, allClear = ''): Outcome {
  const distinct = [...new Map(found.map((finding) => [finding.message, finding])).values()];
  const errors = distinct.filter(({ severity }) => severity === 'error');
  const warnings = distinct.filter(({ severity }) => severity === 'warning');
  const findings = [...errors, ...warnings];
  const code = (options.strict ? findings : errors).length > 0 ? 1 : 0;
  if (options.json) return { code, stdout: toJson({ formatVersion: 1, findings }) };

  const paint = createPaint(colour);
  if (findings.length === 0) return { code, stdout: `${paint.green(allClear)}\n` };
  const paragraphs = findings.map(({ severity, code: name, message }) => {
    const heading = paint[severity === 'error' ? 'red' : 'yellow'](severity);
    return `${heading} ${paint.dim(`[${name}]`)}\n${printable(message).replace(/^/gm, '  ')}\n\n`;
  });
  const summary = `${counted(errors.length, 'error')}, ${counted(warnings.length, 'warning')}`;
  return { code, stdout: `${paragraphs.join('')}${paint.bold(summary)}\n` };
}
