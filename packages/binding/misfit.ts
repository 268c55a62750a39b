/** What a cut gives for a value of the wrong type. It is not thrown, since a union tries one choice after another. */
export class Misfit {
  readonly path: PropertyKey[] = [];

  constructor(readonly expected: string) {}

  at(key: PropertyKey): this {
    this.path.unshift(key);
    return this;
  }
}
