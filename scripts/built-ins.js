// A minifier cannot shorten `Object.hasOwn`, but it can shorten a constant. The build puts these in their place.
const ownCheck = /* @__PURE__ */ Reflect.get(Object, 'hasOwn');
const entriesOf = /* @__PURE__ */ Reflect.get(Object, 'entries');
const fromEntries = /* @__PURE__ */ Reflect.get(Object, 'fromEntries');
const keysOf = /* @__PURE__ */ Reflect.get(Object, 'keys');
const isArray = /* @__PURE__ */ Reflect.get(Array, 'isArray');

export {
  ownCheck as 'Object.hasOwn',
  entriesOf as 'Object.entries',
  fromEntries as 'Object.fromEntries',
  keysOf as 'Object.keys',
  isArray as 'Array.isArray',
};
