import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { AnyAction } from '../decorators/action-check.js';
import type { AmbientValues } from '../index.js';

declare const supplied: unique symbol;

/** Marks a value that a default or a binder fills, so that links may leave it out. To the action it is just a `T`. */
export type Supplied<T> = T extends null | undefined ? T : T & { readonly [supplied]?: true };

/** The values of a query schema, with those that have a default marked `Supplied`. */
export type Query<Schema extends StandardSchemaV1> = {
  [K in keyof StandardSchemaV1.InferOutput<Schema>]: K extends keyof StandardSchemaV1.InferInput<Schema>
    ? undefined extends StandardSchemaV1.InferInput<Schema>[K]
      ? Supplied<StandardSchemaV1.InferOutput<Schema>[K]>
      : StandardSchemaV1.InferOutput<Schema>[K]
    : Supplied<StandardSchemaV1.InferOutput<Schema>[K]>;
};

/** The ambient values that plugins add. */
export type PluginValues = Required<AmbientValues>;

/** The values that a controller declares in `extends Controller<...>`. */
export type AmbientOf<This> = This extends { readonly route: { readonly '~ambient'?: infer Ambient } }
  ? NonNullable<Ambient>
  : {};

/** The names of a controller's methods. */
export type ActionKey<This> = { [K in keyof This]-?: This[K] extends AnyAction ? K : never }[keyof This] & string;

// `=> void` matters: with `=> unknown` the compiler would need the return type, which may hold a link back to here.
type ValuesOf<Action> = Action extends (values: infer V, ...rest: never[]) => void
  ? unknown extends V
    ? {}
    : NonNullable<V>
  : never;

type CanLeaveOut<V, K extends keyof V, Ambient> = undefined extends V[K]
  ? true
  : typeof supplied extends keyof V[K]
    ? true
    : K extends keyof Ambient
      ? [V[K]] extends [Ambient[K]]
        ? true
        : false
      : false;

type Linkable<V, Ambient> = { [K in keyof V as CanLeaveOut<V, K, Ambient> extends true ? never : K]: V[K] } & {
  [K in keyof V as CanLeaveOut<V, K, Ambient> extends true ? K : never]?: V[K] | null | undefined;
} & { [K in Exclude<keyof Ambient, keyof V>]?: Ambient[K] | null | undefined };

type WithPluginValues<V, Own> = Linkable<V, Own & Omit<PluginValues, keyof Own>>;

/** The values of a link to the action `K`. */
export type LinkValues<This, K extends keyof This> = {
  [Name in keyof WithPluginValues<ValuesOf<This[K]>, AmbientOf<This>>]: WithPluginValues<
    ValuesOf<This[K]>,
    AmbientOf<This>
  >[Name];
};

export interface LinkOptions {
  /** With scheme and host. A link to another host is absolute anyway. */
  readonly absolute?: boolean | undefined;
  /** What follows the `#`. */
  readonly fragment?: string | undefined;
  /** More for the query, beside the values that the action declares. */
  readonly query?: Readonly<Record<string, unknown>> | undefined;
}

/** The values and options of a link. The values may be left out where none is required. */
export type LinkArguments<This, K extends keyof This, Options = LinkOptions> =
  {} extends LinkValues<This, K>
    ? [values?: LinkValues<This, K>, options?: Options]
    : [values: LinkValues<This, K>, options?: Options];
