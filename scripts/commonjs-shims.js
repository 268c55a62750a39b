// To import a CommonJS file, Node first scans all its text for exports. For the three libraries that every app loads,
// that took longer than parsing the framework. So dist imports a shim of two lines, which requires the library.
import { writeFileSync } from 'node:fs';

/** Each library's shim, and the names that the framework imports from it. With none, it imports the default. */
const SHIMS = new Map([
  ['cookie', { file: 'require-cookie.cjs', names: ['parse', 'serialize'] }],
  ['http-status-codes/build/cjs/status-codes.js', { file: 'require-status-codes.cjs', names: ['StatusCodes'] }],
  ['reflect-metadata/no-conflict', { file: 'require-reflect-metadata.cjs', names: [] }],
]);

/** The esbuild plugin that leads imports to the shims, for bundles at the top of dist. */
export const requireCommonJs = {
  name: 'require-commonjs',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\w/ }, ({ path }) =>
      SHIMS.has(path) ? { path: `./${SHIMS.get(path).file}`, external: true } : undefined,
    ),
};

export function writeCommonJsShims() {
  for (const [library, { file, names }] of SHIMS) {
    // Node would follow `module.exports = require(...)`, and scan the library after all.
    const exports = names.map((name) => `exports.${name} = library.${name};`).join(' ') || 'module.exports = library;';
    writeFileSync(`dist/${file}`, `const library = require('${library}');\n${exports}\n`);
  }
}
