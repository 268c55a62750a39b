import type { ValidationMessages } from 'fingerpost';
import type { z } from 'zod';
import { texts } from './index.js';

/** Words a form's faults for people, in their language. Programs keep the validator's own messages. */
export const validationMessages: ValidationMessages = ({ field, issue, expected }, context) => {
  if (context.route.area === 'api') return undefined;
  const t = texts(context).validation;
  if (!String(context.modelState.attempted?.[field] ?? '').trim()) return t.required;
  if (expected === 'integer' || expected === 'number') return t[expected];

  const fault = issue as z.core.$ZodIssue | undefined;
  if (fault?.code === 'too_small') return (fault.origin === 'string' ? t.tooShort : t.tooSmall)(Number(fault.minimum));
  if (fault?.code === 'too_big') return (fault.origin === 'string' ? t.tooLong : t.tooBig)(Number(fault.maximum));
  return t.invalid;
};
