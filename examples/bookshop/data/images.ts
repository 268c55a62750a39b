import { inflateSync } from 'node:zlib';

/** An upload that has proved to be a picture. */
export interface Image {
  readonly type: 'image/png' | 'image/jpeg';
  readonly extension: 'png' | 'jpg';
  readonly bytes: Buffer;
}

/** In pixels. A small file can describe a picture large enough to stall a browser. */
const LONGEST_SIDE = 4000;

const fits = (...sides: number[]): boolean => sides.every((side) => side > 0 && side <= LONGEST_SIDE);

/**
 * Goes by the bytes, since the client chooses the file's name and type. It walks the file's whole structure and drops
 * whatever follows the picture. SVG is left out on purpose: it can hold scripts.
 */
export async function readImage(file: Blob): Promise<Image | undefined> {
  const bytes = Buffer.from(await file.arrayBuffer());
  const isPng = bytes.toString('latin1', 0, 8) === '\x89PNG\r\n\x1a\n';
  try {
    const length = isPng ? pngLength(bytes) : jpegLength(bytes);
    if (length === undefined) return undefined;
    const kind = isPng
      ? ({ type: 'image/png', extension: 'png' } as const)
      : ({ type: 'image/jpeg', extension: 'jpg' } as const);
    return { ...kind, bytes: bytes.subarray(0, length) };
  } catch {
    // A read past the end, or pixels that do not inflate: the file is cut short or damaged.
    return undefined;
  }
}

/** A PNG is a row of chunks: length, name, data and checksum. */
function pngLength(bytes: Buffer): number | undefined {
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (bytes.toString('latin1', 12, 16) !== 'IHDR' || !fits(width, height)) return undefined;
  const pixels: Buffer[] = [];
  for (let at = 8; ;) {
    const end = at + 12 + bytes.readUInt32BE(at);
    const name = bytes.toString('latin1', at + 4, at + 8);
    if (name === 'IDAT') pixels.push(bytes.subarray(at + 8, end - 4));
    if (name === 'IEND') {
      // A pixel takes from one bit to eight bytes, and each row of each interlaced pass one byte more.
      const { length } = inflateSync(Buffer.concat(pixels), { maxOutputLength: height * (width * 8 + 7) });
      return end <= bytes.length && length > (width * height) / 8 ? end : undefined;
    }
    at = end;
  }
}

/** A JPEG is a row of markers, each with a length. Pixel data follows each start of a scan. */
function jpegLength(bytes: Buffer): number | undefined {
  if (bytes.readUInt16BE(0) !== 0xffd8) return undefined;
  let [framed, scanned] = [false, false];
  for (let at = 2; bytes[at] === 0xff;) {
    const marker = bytes.readUInt8(at + 1);
    if (marker === 0xd9) return scanned ? at + 2 : undefined;
    if (marker >= 0xc0 && marker <= 0xc2) framed = fits(bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7));
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
    if (marker !== 0xda) continue;
    scanned = framed;
    // In pixel data, FF 00 is an escaped byte and FF D0 to FF D7 are restarts.
    while (bytes.readUInt8(at) !== 0xff || bytes[at + 1] === 0 || (bytes.readUInt8(at + 1) & 0xf8) === 0xd0) at++;
  }
  return undefined;
}
