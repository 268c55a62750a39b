/** `0` and `false` are values; these three are not. */
export function isAbsent(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}

/** Only own properties count, since a parameter may be called `constructor`. */
export function ownValue(values: Readonly<Record<string, unknown>>, name: string): unknown {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** The value of that name for a link, or `undefined` if it is absent. */
export function givenValue(values: Readonly<Record<string, unknown>>, name: string): unknown {
  const value = ownValue(values, name);
  return isAbsent(value) ? undefined : value;
}
