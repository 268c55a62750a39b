import { de } from './de.js';
import { en } from './en.js';

export const LOCALES = ['en', 'de'] as const;
export type Locale = (typeof LOCALES)[number];
export type Translated = Readonly<Record<Locale, string>>;

/** English sets the shape, so a text that German lacks is a compile error. */
export type Texts = typeof en;

/** The texts for a request, from its context or its view. */
export function texts({ locale }: { readonly locale: string | undefined }): Texts {
  return locale === 'de' ? de : en;
}
