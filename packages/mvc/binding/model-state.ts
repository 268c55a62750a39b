import type { Fields } from '../http/url-encoded.js';

/** What was wrong with a request's input, and the text as it was typed, for showing a form again. */
export class ModelState {
  /** Messages by field path, such as `lines[0].qty`. The path `''` is the input as a whole. */
  readonly errors = Object.create(null) as Record<string, string[]>;
  /** The submitted form's text by field path, or `undefined` where no form was submitted. */
  attempted: Fields | undefined;

  get isValid(): boolean {
    return Object.keys(this.errors).length === 0;
  }

  addError(field: string, message: string): void {
    (this.errors[field] ??= []).push(message);
  }
}
