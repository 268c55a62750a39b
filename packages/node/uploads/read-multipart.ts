import type { MultipartBody, MultipartPart } from 'fingerpost';

/** Reads a multipart body with large files on disk. The parser is loaded by the first upload. */
export async function readMultipart(body: MultipartBody, directory?: string): Promise<MultipartPart[]> {
  const { parseMultipart } = await import('./parse-multipart.js');
  return parseMultipart(body, directory);
}
