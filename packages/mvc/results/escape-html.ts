const SPECIAL = /["&'<>]/;

function entityOf(code: number): string | undefined {
  if (code > 62) return undefined;
  return code === 60
    ? '&lt;'
    : code === 62
      ? '&gt;'
      : code === 38
        ? '&amp;'
        : code === 34
          ? '&quot;'
          : code === 39
            ? '&#39;'
            : undefined;
}

/** Makes text safe between tags and inside a quoted attribute. */
export function escapeHtml(text: string): string {
  // Most text needs nothing, and a regular expression finds that out faster than a loop.
  const first = text.search(SPECIAL);
  if (first < 0) return text;
  let escaped = '';
  let copied = 0;
  for (let at = first; at < text.length; at++) {
    const entity = entityOf(text.charCodeAt(at));
    if (entity === undefined) continue;
    escaped += text.slice(copied, at) + entity;
    copied = at + 1;
  }
  return escaped + text.slice(copied);
}
