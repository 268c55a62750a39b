// Savings that an app's own minifier cannot make, because it does not know what stays inside the framework.
// Together they take about 9 KB from every bundle, and none changes what the code does.
import { readFileSync, writeFileSync } from 'node:fs';

/**
 * Properties that only the framework reads, always by their name in code, and that are never stored or sent.
 * None is a member of a class that apps extend, where a short name could meet one of theirs.
 * scripts/api-report.js fails if one of them becomes public.
 */
export const INTERNAL_NAMES = `
  absorb actionSelectors addErrorAt addTo ambientNames ambientValue asciiLength authenticates authenticating authorized bestRank
  bindInput blankRows bounds byAction byName byFamily certain child choice checkNavigation checkpoints choosesAction cleanUps compare configure
  constraintCount constructorOf consumers container containersOf contracts contradicts declares defaultText derive direct
  dispatch dispatcher edge endpointFor endpoints exchange expand fallbacks faults fieldRules findUser forwardedIp
  freshDefault global guarded hasCanonical hasFixed hasHosts hasInheritedName hasMinifiedName headerList hostTemplate
  howToAdd indexes instances isAbort isDirect isEmpty isFull isGapRejected isInUnion isLiteral isPlain isRequired isTrustedOrigin
  knownDependencies lastReceived leaf lists literalLength literalNames literals linkWriter mayHaveUser
  moduleContainers moduleName moduleOf needs noteIndexes objectFor observe ofPlugin omissible optionsPlugin original patterns
  pipeline plainLink positions precedence precision providers quality readCookie readCredential readValues refusal register repeatedKeys
  resolution rounds router routesOf runtime seenBy sentForm sentQuery sets setup shortcut skippable skipped slots specs
  spell statusOverride storedFor streamStarted takes targets toProblem unrouted variants variantsAt waitFor waitingAt watcher whyMissing whyNoAction
  wildcard withDefault withIssues withoutHost`
  .trim()
  .split(/\s+/);

/** The esbuild options that shorten those names. Source maps keep the long ones. */
export const SHORT_NAMES = { mangleProps: new RegExp(`^(?:${INTERNAL_NAMES.join('|')})$`), mangleCache: {} };

/**
 * Rewrites the top-level functions of a bundle as arrow functions, which minify to fewer bytes. Each keeps its line and
 * its name, so the source map and stack traces hold. A function that a module uses as it loads must come before that
 * use, or importing the bundle throws. Functions that bundlers must know to be free of side effects are left alone.
 */
function useArrowFunctions(code) {
  const declaration = /(?<!__NO_SIDE_EFFECTS__\n)^(async )?function ([\w$]+)(\(.*\)) \{$/gm;
  const arrow = (_, async = '', name, parameters) => `const ${name} = ${async}${parameters} => {`;
  return code.replace(declaration, arrow);
}

/**
 * esbuild prints every top-level constant and class as a `var`, which the engine must read and check anew at each use.
 * This makes constants again of those that nothing else assigns. An enum reads itself as it is made, so it stays too.
 */
function restoreConstants(code) {
  const changed = code.matchAll(
    /(?<!^var |[\w$.#])([\w$]+)(?: [-+|&?]*= |\+\+|--| \|\| \{\}\);)|(?:\+\+|--)([\w$]+)/gm,
  );
  const variables = new Set(Array.from(changed, ([, before, after]) => before ?? after));
  return code.replace(/^var ([\w$]+) = /gm, (start, name) => (variables.has(name) ? start : `const ${name} = `));
}

/** Drops the bare declaration of a field that the constructor of its class always assigns. */
function dropRepeatedFields(code) {
  return code.replace(/^var \w+ = class .*?^\};$/gms, (type) => {
    const constructor = /^ {2}constructor\(.*?^ {2}\}$/ms.exec(type)?.[0] ?? '';
    return type.replace(/^ {2}(\w+);$/gm, (line, name) => (constructor.includes(`\n    this.${name} = `) ? '' : line));
  });
}

/** Rewrites a bundle as esbuild prints it. No line moves. */
export function shrink(file) {
  writeFileSync(file, restoreConstants(dropRepeatedFields(useArrowFunctions(readFileSync(file, 'utf8')))));
}
