import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Setup } from 'fingerpost';

/** The absolute form of a path or `file:` URL. */
export function absolutePath(place: string | URL): string {
  return resolve(typeof place === 'string' && !place.startsWith('file:') ? place : fileURLToPath(place));
}

/** Reports a plugin's `root` that is no folder. */
export function checkFolder(plugin: string, root: string | undefined, { report }: Setup): void {
  if (root !== undefined && statSync(root, { throwIfNoEntry: false })?.isDirectory() === true) return;
  report(
    'missing-folder',
    `${plugin} has ${root === undefined ? 'no root' : `the root ${root}, which is no folder`}.\nGive an existing folder. A relative path counts from the working directory; new URL('./folder', import.meta.url) does not.`,
  );
}
