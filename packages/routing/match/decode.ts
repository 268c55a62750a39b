import { isDotSegment } from '../text.js';

/** The value of a hexadecimal digit, or a number so low that any byte made with it is negative. */
function hexDigit(code: number): number {
  const letter = code | 0x20;
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x61 + 10 : -0x100;
}

/** The byte that an escape at this place stands for; negative if there is none. */
function escapedByte(raw: string, at: number): number {
  if (at + 2 >= raw.length || raw[at] !== '%') return -1;
  return hexDigit(raw.charCodeAt(at + 1)) * 16 + hexDigit(raw.charCodeAt(at + 2));
}

/**
 * Decodes characters of one or two bytes, and gives `undefined` for all else. Those cover the scripts of Europe and the
 * Middle East, and a call of `decodeURIComponent` leaves compiled code, which costs more than this whole loop.
 */
function decodeCommon(raw: string): string | undefined {
  let text = '';
  let from = 0;
  for (let at = raw.indexOf('%'); at >= 0; at = raw.indexOf('%', from)) {
    let code = escapedByte(raw, at);
    text += raw.slice(from, at);
    from = at + 3;
    if (code >= 0xc2 && code <= 0xdf) {
      const second = escapedByte(raw, from);
      if (second < 0x80 || second > 0xbf) return undefined;
      code = ((code & 0x1f) << 6) | (second & 0x3f);
      from += 3;
    } else if (code <= 0 || code >= 0x80) return undefined;
    text += String.fromCharCode(code);
  }
  return text + raw.slice(from);
}

function decodeAny(raw: string): string | undefined {
  try {
    return raw.includes('%00') ? undefined : decodeURIComponent(raw);
  } catch {
    return undefined;
  }
}

/** A segment decoded once, or `undefined` for a bad escape, invalid UTF-8, an escaped NUL or a dot segment. */
export function decodeSegment(raw: string): string | undefined {
  const text = decodeCommon(raw) ?? decodeAny(raw);
  return text === undefined || isDotSegment(text) ? undefined : text;
}
