import { type Constraint, RouteTable, type TemplateValues } from 'fingerpost/routing';

declare module 'fingerpost/routing' {
  interface ConstraintTypes {
    point: { x: number; y: number };
  }
}

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Gives<S extends string, Values> = Equal<TemplateValues<S>, Values>;
type All<_Checks extends true[]> = never;

export type Basics = All<
  [
    Gives<'books/new', {}>,
    Gives<string, Record<string, unknown>>,
    Gives<'b/<id:int>/<lang=en>/<n?>', { id: number; lang: string; n?: string }>,
    Gives<'b/{id:int}/{lang=en}/{n?}', { id: number; lang: string; n?: string }>,
    Gives<'{a}/<b>/{c}', { a: string; b: string; c: string }>,
    Gives<'<name>.<ext?>/v<n:INT:Min(1)=2>', { name: string; ext?: string; n: number }>,
    Gives<'set/{{all}}/{id}', { id: string }>,
    Gives<'at/<time=12:30 (late)>', { time: string }>,
    Gives<'<a>' | '<b:int>', { a: string } | { b: number }>,
  ]
>;

export type Conversions = All<
  [
    Gives<'<a:long>/<b:bool>/<c:datetime?>/<d:guid>', { a: bigint; b: boolean; c?: Date; d: string }>,
    Gives<'<a:length(4):int>/<b:long:min(1)>/<c:min(1):long>', { a: number; b: bigint; c: number }>,
    Gives<'<lang:oneof(en, de-AT)=en>', { lang: 'en' | 'de-AT' }>,
    Gives<'<ratio:required:oneof(16:9,4:3)?>', { ratio?: '16:9' | '4:3' }>,
    Gives<'<a:mystery>/<b:point>', { a: unknown; b: { x: number; y: number } }>,
  ]
>;

export type CatchAlls = All<
  [
    Gives<'<*path>', { path?: string }>,
    Gives<'{**path:nonfile:maxlength(9)}', { path?: string }>,
    Gives<'<*path:minlength(0)>', { path?: string }>,
    Gives<'<*path=index.html>', { path: string }>,
    Gives<'<*path:minlength(3)>', { path: string }>,
    Gives<'<*on:datetime>', { on: Date }>,
  ]
>;

export type Patterns = All<
  [
    Gives<'<z:regex(^\\d{5}(-\\d{4})?$)>/<n:int>', { z: string; n: number }>,
    Gives<'{z:regex(^\\d{{5}}$)?}/{n:int}', { z?: string; n: number }>,
    Gives<'{y:regex((?<c>\\d{2}):(a=b)>):int}/<n>', { y: number; n: string }>,
    Gives<'<p:regex([)>\\]]\\)>?):bool=true>', { p: boolean }>,
  ]
>;

// @ts-expect-error: the checks above can fail
export type Wrong = All<[Gives<'<id:int>', { id: string }>]>;

const hex: Constraint<number> = { parse: (text) => Number.parseInt(text, 16), format: (value) => value.toString(16) };
const table = new RouteTable([{ template: '<n:hex>', target: 7, name: undefined }], {
  constraints: { hex, step: (size = '1') => ({ parse: (text) => Number(text) * Number(size) }) },
});
const result = table.match('GET', '/ff');
export const target: number | undefined = result.kind === 'found' ? result.route.target : undefined;
// @ts-expect-error: only a found result has values
export const values: unknown = result.values;
// @ts-expect-error: the targets of this table are numbers
table.urlFor('seven');
