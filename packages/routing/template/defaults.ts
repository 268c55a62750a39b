import type { ParsedParameter } from './parameter.js';
import type { ParsedTemplate } from './parse.js';
import { ParsedSegment } from './segment.js';

/** The template with those entries of `defaults` that name its parameters as their defaults. */
export function applyDefaults<P extends ParsedTemplate>(
  template: P,
  defaults: Readonly<Record<string, unknown>>,
  refuse: (hint: string) => void,
): P {
  const given = ({ name }: ParsedParameter): boolean => Object.hasOwn(defaults, name) && defaults[name] !== undefined;

  function apply(parameter: ParsedParameter): ParsedParameter {
    const { name } = parameter;
    const text = parameter.format(defaults[name]);
    if (text === undefined) refuse(`the default of "${name}" is refused: ${parameter.refusal(defaults[name])}.`);
    else if (parameter.optional) refuse(`"${name}" has both a ? and a default. Drop one.`);
    else if (parameter.defaultText === undefined) return parameter.withDefault(text);
    else if (!parameter.same(parameter.default, parameter.parse(text))) {
      refuse(`"${name}" has one default in the template and another in defaults. Drop one.`);
    }
    return parameter;
  }

  const segments = template.segments.map((segment) => {
    if (!segment.parameters.some(given)) return segment;
    const parts = segment.parts.map((part) => (part.kind === 'parameter' && given(part) ? apply(part) : part));
    return new ParsedSegment(parts, segment.source);
  });
  return { ...template, segments, parameters: segments.flatMap(({ parameters }) => parameters) };
}
