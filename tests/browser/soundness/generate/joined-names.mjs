// Classes that are written nowhere whole: helpers and options join them from parts.
import { BLOCKS, MODIFIERS } from "./names.mjs";
import { quote } from "./scope.mjs";

/** An expression for one class. `modifier` is an expression for its last part. */
export function joinedName(scope, modifier = quote(scope.random.pick(MODIFIERS))) {
  const { random } = scope;
  const word = random.pick(BLOCKS);
  const block = quote(word);
  const settings = '{ ...uiSettings, prefix: "app", separator: "_" }';
  return random.either(
    () => `\`${word}-\${${modifier}}\``,
    () => `(${modifier} + "-${word}")`,
    () => `namespaced(${block}).${random.pick(["part", "state"])}(${modifier})`,
    () => `namespaced(${block}, ${settings}).state(${modifier})`,
    () => `joinParts(${block}, ${random.pick(["null", '"md"', "2"])}, ${modifier})`,
    () => `prefixer(${block})(${modifier})`,
    () => `prefixer(prefixer(uiSettings.prefix)(${block}))(${modifier})`,
    () => `(${block} + capitalise(${modifier}))`,
    () => `hyphenate(${block} + capitalise(${modifier}))`,
    () => `(({ stem = ${block}, glue = "--", end }) => stem + glue + end)({ end: ${modifier} })`,
    () => `fillIn("${word}-{{kind}}", { kind: ${modifier} })`,
    () =>
      `withVariants({ base: ${block}, variants: { size: { s: "-sm", l: "-lg" } }, ` +
      `defaults: { size: "s" } })(${random.pick(["", '{ size: "l" }'])})`,
  );
}
