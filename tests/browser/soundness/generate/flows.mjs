// Roundabout ways for a value to get from where it is made to where it is used.

/** Each takes an expression and gives one with the same value. `key` is a fresh identifier. */
const DETOURS = [
  // Functions and closures.
  (value) => `identity(${value})`,
  (value) => `identity.call(null, ${value})`,
  (value) => `identity.apply(null, [${value}])`,
  (value) => `identity.bind(null, ${value})()`,
  (value) => `identity(...[${value}])`,
  (value) => `secondArgument(0, ${value})`,
  (value) => `remember(${value})()`,
  (value) => `relay(${value}, (it) => it)`,
  (value) => `countDown(2, ${value})`,
  (value) => `((first = ${value}) => first)()`,
  (value) => `((...rest) => rest[1])(0, ${value})`,
  (value) => `(function () { "use strict"; return this; }).call(${value})`,
  (value) => `yieldOnce(${value}).next().value`,
  (value) => `(() => { try { throw ${value}; } catch (thrown) { return thrown; } })()`,
  // Objects.
  (value, key) => `({ ${key}: ${value} }).${key}`,
  (value, key) => `({ ["${key}" + "x"]: ${value} }).${key}x`,
  (value, key) => `(registry.${key} = ${value}, registry["${key}"])`,
  (value, key) => `(window.${key} = ${value}, ${key})`,
  (value, key) => `({ ...{ ${key}: ${value} } }).${key}`,
  (value, key) => `Object.assign({}, { ${key}: ${value} }).${key}`,
  (value, key) => `Object.create({ ${key}: ${value} }).${key}`,
  (value, key) => `Object.values({ ${key}: ${value} })[0]`,
  (value, key) => `Object.entries({ ${key}: ${value} })[0][1]`,
  (value, key) => `Object.defineProperty({}, "${key}", { get: () => ${value} }).${key}`,
  (value, key) => `(({ ${key}: [it] }) => it)({ ${key}: [${value}] })`,
  (value, key) => `(({ ${key}: ${value} })?.${key})`,
  (value, key) => `new Map().set("${key}", ${value}).get("${key}")`,
  // Classes and prototypes.
  (value) => `new Holder(${value}).take()`,
  (value) => `new Parcel(${value}).content`,
  (value) => `Holder.prototype.take.call({ held: ${value} })`,
  (value) => `Parcel.of(${value}).unpack()`,
  (value) => `new Crate("label", ${value}).unpack()`,
  (value) => `Object.assign(new Parcel(), { content: ${value} }).unpack()`,
  // Arrays.
  (value) => `[0, ${value}][1]`,
  (value) => `[${value}].pop()`,
  (value) => `[${value}].map((it) => it)[0]`,
  (value) => `[0, ${value}].filter(Boolean).shift()`,
  (value) => `[0, ${value}].find((it) => it)`,
  (value) => `[0, ${value}].reduce((last, it) => it)`,
  (value) => `[0].concat([${value}]).slice(1).at(0)`,
  (value) => `[[${value}]].flat()[0]`,
  (value) => `Array.from(new Set([${value}]))[0]`,
  // Operators.
  (value) => `(window.missing || ${value})`,
  (value) => `(window.missing ?? ${value})`,
  (value) => `(document.body && ${value})`,
  (value) => `("querySelector" in document ? ${value} : null)`,
  (value) => `(!1 ? null : ${value})`,
];

const JQUERY_DETOURS = [
  (value, key) => `$.extend({ ${key}: null }, { ${key}: ${value} }).${key}`,
  (value, key) => `$.extend(true, {}, { inner: { ${key}: ${value} } }).inner.${key}`,
  (value, key) => `$("#app").data("${key}", ${value}).data("${key}")`,
  (value) => `$.map([${value}], function (it) { return it; })[0]`,
  (value) => `$.proxy(identity, null, ${value})()`,
];

/** The function `pass`, in each of the ways that one module gets it from another. */
const IMPORTS = [
  (scope, name) => {
    const file = scope.file("module", "js", "export function pass(value) { return value; }\n");
    return [`import { pass as ${name} } from "./${file}";`, name];
  },
  (scope, name) => {
    const file = scope.file("module", "js", "export default (value) => value;\n");
    return [`import ${name} from "./${file}";`, name];
  },
  (scope, name) => {
    const inner = scope.file("module", "js", "export const pass = (value) => value;\n");
    const file = scope.file("module", "js", `export * from "./${inner}";\n`);
    return [`import * as ${name} from "mapped/${file}";`, `${name}.pass`];
  },
];

function throughModule(scope, value) {
  const name = scope.fresh("imported");
  const [declaration, pass] = scope.random.pick(IMPORTS)(scope, name);
  scope.page.imports[name] = declaration;
  return `${pass}(${value})`;
}

/** The value, now and then by way of one or more detours. */
export function flow(scope, value) {
  const { random } = scope;
  if (!random.chance(scope.page.indirection)) return value;
  if (scope.inModule && random.chance(0.3)) return throughModule(scope, value);
  const detour = random.pick(scope.jquery && random.chance(0.15) ? JQUERY_DETOURS : DETOURS);
  return flow(scope, detour(value, scope.fresh("key")));
}
