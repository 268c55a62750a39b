// The rules of matching, written as plainly as possible over routes given as data: no tree, no parser, no pruning.
// A segment is a list of parts, and a part is a literal string or { name, constraint?, optional?, fallback?, rest? }.

const CONVERT = {
  int: (text) => (/^[+-]?\d{1,9}$/.test(text) ? Number(text) + 0 : undefined),
  alpha: (text) => (/^[a-z]+$/i.test(text) ? text : undefined),
  'oneof(a,b)': (text) => ['a', 'b'].find((word) => word === text.toLowerCase()),
};

const convert = ({ constraint }, text) => (text === '' ? undefined : constraint ? CONVERT[constraint](text) : text);
const isLiteral = (part) => typeof part === 'string';
const omissible = ([part, more]) => !more && (part.optional || part.fallback || (part.rest && !part.constraint));

export function templateOf({ segments }) {
  const write = (part) =>
    isLiteral(part)
      ? part
      : `<${part.rest ? '*' : ''}${part.name}${part.constraint ? `:${part.constraint}` : ''}${part.optional ? '?' : ''}${part.fallback ? `=${part.fallback}` : ''}>`;
  return segments.map((parts) => parts.map(write).join('')).join('/');
}

function readParts(parts, text) {
  if (parts.length === 0) return text === '' ? {} : undefined;
  const last = parts.at(-1);
  for (let cut = text.length - 1; cut >= 0; cut--) {
    const tail = text.slice(cut);
    const value = isLiteral(last) ? tail.toLowerCase() === last.toLowerCase() || undefined : convert(last, tail);
    const earlier = value === undefined ? undefined : readParts(parts.slice(0, -1), text.slice(0, cut));
    if (earlier) return isLiteral(last) ? earlier : { ...earlier, [last.name]: value };
  }
  return undefined;
}

function readSegments(segments, texts) {
  const [parts, ...others] = segments;
  if (texts.length === 0) return segments.every(omissible) ? {} : undefined;
  if (parts === undefined || texts[0] === '') return undefined;
  if (parts[0].rest) return readParts(parts, texts.join('/'));
  const [own, later] = [readParts(parts, texts[0]), readSegments(others, texts.slice(1))];
  return own && later && { ...own, ...later };
}

function digit([part, more]) {
  if (more) return 2;
  if (isLiteral(part)) return 1;
  return (part.rest ? 5 : 3) - (part.constraint ? 1 : 0);
}

function formsOf(segments) {
  return segments.reduce(
    (forms, parts, index) => {
      const followed = !segments.slice(index + 1).every(omissible);
      const first = index === 0 && parts[0].constraint && segments.length > 1;
      const skippable = omissible(parts) && (followed || first);
      return forms.flatMap((form) => (skippable ? [[...form, parts], form] : [[...form, parts]]));
    },
    [[]],
  );
}

function compareRanks(a, b) {
  const at = a.findIndex((item, index) => item !== b[index]);
  return at < 0 ? 0 : a[at] < b[at] ? -1 : 1;
}

/** Every way in which a route matches, best first. `rank` leaves the order of declaration out. */
export function naiveMatches(routes, method, texts, host) {
  const matches = routes.flatMap((route, index) => {
    const { segments, methods } = route;
    const byMethod = !methods
      ? 2
      : methods.includes(method)
        ? 0
        : method === 'HEAD' && methods.includes('GET')
          ? 1
          : -1;
    const parts = segments.flat();
    const defaults = parts.filter((part) => part.fallback).map((part) => [part.name, convert(part, part.fallback)]);
    return formsOf(segments).flatMap((form) => {
      const values = readSegments(form, texts);
      if (!values || (route.host && route.host !== host)) return [];
      const [own, whole] = [form, segments].map((list) => list.map(digit).join(''));
      const rank = [
        route.order,
        route.tier,
        route.host ? 0 : 1,
        form.length > 0 && omissible(form.at(-1)) && whole.startsWith(own) ? whole : own,
        byMethod,
        route.conditional ? 0 : 1,
        segments.length - form.length,
        -parts.filter((part) => part.constraint).length,
        -parts.filter(isLiteral).join('').length,
      ];
      return { index, rank, served: byMethod >= 0, values: { ...Object.fromEntries(defaults), ...values } };
    });
  });
  return matches.sort((a, b) => compareRanks(a.rank, b.rank));
}
