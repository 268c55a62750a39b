const EXTENSION = /^(?=\d*[a-z])[a-z\d]{1,12}$/i;
const WELL_KNOWN = /^\/\.well-known\//i;

/** Whether a path ends in a dot and 1 to 12 letters or digits, one of them a letter. */
export function looksLikeFile(path: string): boolean {
  const dot = path.lastIndexOf('.');
  return dot >= 0 && EXTENSION.test(path.slice(dot + 1));
}

/** Whether the `trailingSlash` option applies to a path. Clients ask for files and well-known URIs by exact name. */
export function takesSlash(path: string): boolean {
  return !looksLikeFile(path) && !WELL_KNOWN.test(path);
}
