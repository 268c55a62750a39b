// Compares the built package's exports with the reports in api/. With --update it rewrites them instead.
import { mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const update = process.argv.includes('--update');
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const quiet = { logLevel: 'none', addToApiReportFile: false };

mkdirSync('api', { recursive: true });
for (const [path, { types }] of Object.entries(exports).filter(([, target]) => target.types !== undefined)) {
  const name = `fingerpost${path.slice(1).replace('/', '-')}`;
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [resolve(types)],
          compilerOptions: { module: 'nodenext', target: 'esnext', lib: ['esnext'], types: ['node'], strict: true },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve('api'),
        reportTempFolder: resolve('node_modules/.cache/api'),
        // The other entries would repeat every type of these two that they mention.
        includeForgottenExports: path === '.' || path === './routing',
      },
      messages: { extractorMessageReporting: { default: quiet }, tsdocMessageReporting: { default: quiet } },
    },
  });
  const { apiReportChanged, errorCount } = Extractor.invoke(config, {
    localBuild: update,
    printApiReportDiff: true,
    messageCallback: (message) => void (message.handled = message.logLevel === 'info'),
  });
  const report = readFileSync(`api/${name}.api.md`, 'utf8');
  const loose = report.split('\n').filter((line) => /[:<|,=>] ?any\b/.test(line));
  if (loose.length > 0) console.error(`${name} has "any" in its public API:\n${loose.join('\n')}`);
  if (apiReportChanged && !update) console.error(`${name} has changed. If that is meant, run: npm run api -- --update`);
  if (errorCount > 0 || loose.length > 0 || (apiReportChanged && !update)) process.exitCode = 1;
}
