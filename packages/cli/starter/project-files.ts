import { toJson } from '../outcome.js';
import type { Manifest } from '../own-package.js';

/** In the versions that this package is tested with. */
const TOOLS = ['@types/node', 'esbuild', 'tsx', 'typescript', 'vitest'];

const TSCONFIG = `{
  "compilerOptions": {
    "target": "es2023",
    "lib": ["es2023", "esnext.disposable", "esnext.decorators"],
    "module": "nodenext",
    "types": ["node"],
    "strict": true,
    "noUncheckedIndexedAccess": true,
    "verbatimModuleSyntax": true,
    "skipLibCheck": true,
    "noEmit": true
  },
  "include": ["src", "test"]
}
`;

const BUILD_TSCONFIG = `{
  "extends": "./tsconfig.json",
  "compilerOptions": { "noEmit": false, "rootDir": "src", "outDir": "dist", "sourceMap": true },
  "include": ["src"]
}
`;

const VITEST_CONFIG = String.raw`import { transform } from 'esbuild';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [
    {
      // Vitest leaves standard decorators as they are, and Node cannot run them.
      name: 'lower-decorators',
      enforce: 'pre',
      transform: (code, id) =>
        id.endsWith('.ts') && /@\w/.test(code)
          ? transform(code, { loader: 'ts', target: 'es2022', sourcemap: true, sourcefile: id })
          : undefined,
    },
  ],
  test: { include: ['test/**/*.test.ts'] },
});
`;

const readme = (name: string): string => `# ${name}

A site made with fingerpost.

\`\`\`sh
npm install
npm run dev
\`\`\`

Open http://127.0.0.1:3000/. While \`npm run dev\` is running, http://127.0.0.1:3000/_fingerpost/ lists the routes and
explains any URL.

| Command | Does |
| --- | --- |
| \`npm run dev\` | Serves in development, and starts again when a file changes |
| \`npm test\` | Runs the tests |
| \`npm run check\` | Checks the types, which covers templates and links, and then the route table |
| \`npm run routes\` | Lists the routes |
| \`npm run build\` | Compiles to \`dist/\` |
| \`npm start\` | Builds, and serves for production. Where \`dist/\` is built already, \`node dist/server.js\` is enough |

\`PORT\` and \`HOST\` set the address. In a container, set \`HOST=0.0.0.0\`.

| File | Holds |
| --- | --- |
| \`src/app.ts\` | The app. List each new controller here |
| \`src/server.ts\` | The server |
| \`src/controllers/\` | Routes and actions |
| \`src/views/\` | Pages, as typed functions |
| \`test/\` | Tests |
`;

/** The files that set a new project up. */
export function projectFiles(
  name: string,
  { engines, devDependencies }: Manifest,
  source: string,
): Record<string, string> {
  const manifest = {
    name,
    private: true,
    type: 'module',
    engines,
    scripts: {
      dev: 'tsx watch --env-file=development.env src/server.ts',
      test: 'vitest run',
      check: 'tsc && fingerpost check src/app.ts',
      routes: 'fingerpost routes src/app.ts',
      build: 'tsc -p tsconfig.build.json',
      start: 'npm run build && node --enable-source-maps dist/server.js',
    },
    dependencies: { fingerpost: source },
    devDependencies: Object.fromEntries(TOOLS.map((tool) => [tool, devDependencies[tool]])),
  };
  return {
    'package.json': toJson(manifest),
    'tsconfig.json': TSCONFIG,
    'tsconfig.build.json': BUILD_TSCONFIG,
    'vitest.config.ts': VITEST_CONFIG,
    'development.env':
      '# Read by "npm run dev". This shows routes and stack traces to every client.\nNODE_ENV=development\n',
    '.gitignore': 'node_modules/\ndist/\n',
    'README.md': readme(name),
  };
}
