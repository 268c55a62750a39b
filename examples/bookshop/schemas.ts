import { z } from 'zod';
import { LANGUAGES, SUBJECTS } from './data/books.js';

/** Text without control characters, apart from tabs and line breaks. */
const text = (max: number) =>
  z
    .string()
    .trim()
    .min(1)
    .max(max)
    .refine((value) => !/[^\P{Cc}\t\r\n]/u.test(value));

const page = z.number().int().min(1).default(1);
const q = z.string().trim().max(100).optional();

export const PageQuery = z.object({ page });
export const SearchQuery = z.object({ q, page });
export const BookQuery = z.object({
  q,
  authorId: z.number().int().optional(),
  language: z.enum(LANGUAGES).optional(),
  subject: z.enum(SUBJECTS).optional(),
  sort: z.enum(['title', 'author', 'oldest', 'newest', 'price']).default('title'),
  page,
  size: z.number().int().min(1).max(100).default(20),
});

export const BookInput = z.object({
  title: text(120),
  authorId: z.number().int(),
  language: z.enum(LANGUAGES),
  subject: z.enum(SUBJECTS),
  year: z.number().int().min(1).max(2100),
  price: z.number().min(0).max(10_000).multipleOf(0.01),
  blurb: z.object({ en: text(600), de: text(600) }),
});
export type BookInput = z.infer<typeof BookInput>;

export const CoverInput = z.object({ cover: z.file() });
export type CoverInput = z.infer<typeof CoverInput>;
export const COVER_LIMITS = { files: 1, fileSize: 2 * 1024 * 1024 };

export const ReviewInput = z.object({ name: text(60), rating: z.number().int().min(1).max(5), text: text(2000) });
export type ReviewInput = z.infer<typeof ReviewInput>;

export const PageInput = z.object({
  title: text(80),
  path: z
    .string()
    .trim()
    .max(80)
    .regex(/^[a-z0-9]+(?:-[a-z0-9]+)*$/),
  body: text(20_000),
});
export type PageInput = z.infer<typeof PageInput>;

export const ReturnQuery = z.object({ returnUrl: z.string().optional() });
export const Credentials = z.object({ name: text(60), password: z.string().min(1).max(200) });
export type Credentials = z.infer<typeof Credentials>;

export const PasswordChange = z.object({ current: z.string().min(1).max(200), next: z.string().min(12).max(200) });
export type PasswordChange = z.infer<typeof PasswordChange>;
