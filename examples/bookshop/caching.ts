import { OutputCache, type ScopeDecorator } from 'fingerpost';

/** Keeps a public page for a minute, or until one of its tags is evicted. Every footer lists the editable pages. */
export function Cached(...tags: string[]): ScopeDecorator {
  return OutputCache({ seconds: 60, tags: [...tags, 'pages'] });
}
