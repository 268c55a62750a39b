// What the API sends. The schemas describe it in the OpenAPI document.
import { z } from 'zod';
import { BookInput } from '../../schemas.js';

export const BookResource = z.object({
  id: z.number().int(),
  ...BookInput.shape,
  authorName: z.string(),
  rating: z.number().nullable(),
  links: z.object({ self: z.string(), page: z.string(), cover: z.string().nullable() }),
});
export type BookResource = z.infer<typeof BookResource>;

export const BookList = z.object({
  items: z.array(BookResource),
  page: z.number().int(),
  pages: z.number().int(),
  total: z.number().int(),
  next: z.string().nullable(),
});

export const TokenResource = z.object({ token: z.string(), expires: z.iso.datetime() });
