// Copies the fields of one object for `returns`, in a loop, or by code that is generated for just these fields.
import type { Cutter } from './cutter.js';
import { Misfit } from './misfit.js';
import { isInherited } from './shape.js';

/** An object, by the names of its fields. */
export type Members = Record<PropertyKey, unknown>;

/** A field to copy, with the cutter for its value. */
export interface Field {
  readonly name: string;
  readonly cutter: Cutter;
  readonly isRequired: boolean;
}

/** Gives a copy with only these fields, or a `Misfit`. `hasInheritedName` says that one is named like `constructor`. */
export function copyFields(value: Members, fields: readonly Field[], hasInheritedName?: boolean): unknown {
  const copy = (hasInheritedName ? Object.create(null) : {}) as Members;
  for (const { name, cutter, isRequired } of fields) {
    let item = hasInheritedName && isInherited(name) && !Object.hasOwn(value, name) ? undefined : value[name];
    if (item === undefined && !isRequired) continue;
    if (!cutter.keeps(item) && (item = cutter.cut(item)) instanceof Misfit) return item.at(name);
    copy[name] = item;
  }
  return copy;
}

/**
 * `copyFields` with its loop written out. Each field then has a read and a write of its own, which the engine makes
 * several times faster. Where generated code is forbidden, as in a Worker, it gives the loop.
 */
export function compileCopy(fields: readonly Field[]): (value: Members) => unknown {
  const steps = fields.map(({ name, isRequired }, at) => {
    // As JSON, any name is a string literal. The methods are named in text, so the build must not shorten them.
    const key = JSON.stringify(name);
    return `item=value[${key}];if(${isRequired}||item!==void 0){if(!c${at}.keeps(item)&&(item=c${at}.cut(item))instanceof Misfit)return item.at(${key});copy[${key}]=item}`;
  });
  try {
    // oxlint-disable-next-line typescript/no-implied-eval -- Only the schema's own names reach this text, as literals.
    return Function(
      'Misfit',
      ...fields.map((_, at) => `c${at}`),
      `return value=>{let item,copy={};${steps.join('')}return copy}`,
    )(Misfit, ...fields.map(({ cutter }) => cutter));
  } catch {
    return (value) => copyFields(value, fields);
  }
}
