import { foldCase } from '../text.js';
import type { Literal } from './literal.js';
import type { ParsedParameter } from './parameter.js';
import type { LiteralPart, Segment } from './syntax.js';

export type Part = LiteralPart | ParsedParameter;

export type SegmentKind = 'literal' | 'parts' | 'constrained' | 'plain' | 'catch-all';

function kindOf(parts: readonly Part[]): SegmentKind {
  const part = parts[0]!;
  if (parts.length > 1) return 'parts';
  if (part.kind === 'literal') return 'literal';
  if (part.catchAll) return 'catch-all';
  return part.constraints.length > 0 ? 'constrained' : 'plain';
}

const PRECEDENCE = { literal: 1, parts: 2, constrained: 2, plain: 3, 'catch-all': 5 } as const;

function signature({ name, args }: ParsedParameter['constraints'][number]): string {
  return args.length === 0 ? name : name + JSON.stringify(args);
}

/** A segment, with what ranking, matching and links need precomputed. Equal segments of a table share one object. */
export class ParsedSegment implements Segment {
  readonly parts: readonly Part[];
  readonly source: string;
  readonly kind: SegmentKind;
  readonly parameters: readonly ParsedParameter[];
  /** For each part, its text without case; empty for a parameter. */
  readonly literals: readonly string[];
  /** One digit. The lower, the more specific. */
  readonly precedence: string;
  /** Whether a path may leave the whole segment out. */
  readonly omissible: boolean;
  /** Equal for segments that match the same texts in the same way, and so can share a node of the tree. */
  readonly key: string;
  /** Equal for segments that differ only in names, `?`, defaults and the order of constraints. */
  readonly shape: string;
  readonly constraintCount: number;
  readonly literalLength: number;
  /** Its key as the tree compares it. The tree sets this when it first needs it. */
  literal: Literal | undefined;

  constructor(parts: readonly Part[], source: string) {
    const parameters: ParsedParameter[] = [];
    const literals: string[] = [];
    this.key = this.shape = '';
    this.constraintCount = this.literalLength = 0;
    for (const part of parts) {
      const literal = part.kind === 'literal' ? foldCase(part.text) : '';
      literals.push(literal);
      if (part.kind === 'literal') {
        this.key += literal;
        this.shape += literal;
        this.literalLength += literal.length;
      } else {
        const signatures = part.constraints.map(signature);
        const star = part.catchAll ? '*' : '';
        parameters.push(part);
        this.key += `<${star}${signatures.join()}${part.optional && parts.length > 1 ? '?' : ''}>`;
        this.shape += `<${star}${signatures.sort().join()}>`;
        this.constraintCount += signatures.length;
      }
    }
    this.parts = parts;
    this.source = source;
    this.kind = kindOf(parts);
    this.parameters = parameters;
    this.literals = literals;
    this.precedence = String(PRECEDENCE[this.kind] - (this.kind === 'catch-all' && this.constraintCount > 0 ? 1 : 0));
    this.omissible = parts.length === 1 && parameters[0]?.omissible === true;
  }
}
