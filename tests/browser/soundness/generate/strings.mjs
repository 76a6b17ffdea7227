// Expressions that build a given string.
import { flow } from "./flows.mjs";
import { joinedName } from "./joined-names.mjs";
import { escapeAttribute, insertedMarkup, insertedTree, node, renderMarkup } from "./markup.mjs";
import { newClass } from "./names.mjs";
import { quote } from "./scope.mjs";

const inTemplate = (text) => text.replace(/[`$\\]/g, "\\$&").replaceAll("</", "<\\/");

/** Adds an element to the page for a script to read, and gives an expression for it. */
function stored(scope, tag, attributes, children) {
  const id = scope.fresh("store");
  scope.page.stores[id] = node(tag, [["id", id], ...attributes], children);
  return `document.getElementById("${id}")`;
}

/** The string is written in the page, not in a script. */
function readBack(scope, target) {
  const holder = (name) => stored(scope, "i", [[name, target]], []);
  const text = () => stored(scope, "i", [], [escapeAttribute(target).replaceAll("<", "&lt;")]);
  return scope.random.either(
    () => `${holder("data-saved-name")}.dataset.savedName`,
    () => `${holder("data-saved-name")}.getAttribute("data-saved-name")`,
    () => `${holder("title")}.title`,
    () => `${holder("class")}.className`,
    () => `${text()}.textContent`,
    scope.jquery > 0 && (() => `$(${holder("data-saved-name")}).data("savedName")`),
    scope.jquery > 0 && (() => `$(${holder("rel")}).attr("rel")`),
    scope.jquery > 0 && (() => `$(${text()}).text()`),
  );
}

function built(scope, target) {
  const { random } = scope;
  const cut =
    target.includes("-") && random.chance(0.6)
      ? target.indexOf("-") + 1
      : random.between(1, target.length - 1);
  const [head, tail] = [target.slice(0, cut), target.slice(cut)];
  const part = (piece) => text(scope.inner(), piece);
  const [, stem, number] = /^(\D+)(\d)$/.exec(target) ?? [];
  const isLowerCase = target === target.toLowerCase();
  return random.either(
    () => `(${part(head)} + ${part(tail)})`,
    () => `(${part(head)} + ${part(tail)})`,
    () => `\`${inTemplate(head)}\${${part(tail)}}\``,
    () => `${quote(head)}.concat(${part(tail)})`,
    () => `[${part(head)}, ${part(tail)}].join("")`,
    () => `((sum) => (sum += ${part(tail)}))(${quote(head)})`,
    () => `${part(`ghost|${target}`)}.split("|")[1]`,
    () => `${quote(`@${tail}`)}.replace(${random.pick(['"@"', "/@/g"])}, ${part(head)})`,
    () => `fillIn(${quote(`${head}{{rest}}`)}, { rest: ${part(tail)} })`,
    () => `${part(`#${target}`)}.${random.pick(["slice", "substring"])}(1)`,
    () => `${part(` ${target} `)}.trim()`,
    () => `Object.keys({ ${quote(target)}: true })[0]`,
    () => `({ wanted: ${part(target)}, other: "ghost" })[${part("wanted")}]`,
    () => readBack(scope, target),
    () => readBack(scope, target),
    target.includes("-") && (() => `${JSON.stringify(target.split("-"))}.join("-")`),
    target.includes("-") && (() => `${part(target.replaceAll("-", "_"))}.replace(/_/g, "-")`),
    isLowerCase && (() => `${part(target.toUpperCase())}.toLowerCase()`),
    /^[A-Z]/.test(tail) &&
      (() =>
        `(${part(head)} + "${tail[0].toLowerCase()}".toUpperCase() + ${quote(tail.slice(1))})`),
    stem && (() => `(${part(stem)} + (${number - 1} + [0].length))`),
    scope.inModule && (() => importedConstant(scope, target)),
  );
}

function importedConstant(scope, target) {
  const name = scope.fresh("imported");
  const file = scope.file("module", "js", `export const ${name} = ${quote(target)};\n`);
  scope.page.imports[name] = `import { ${name} } from "./${file}";`;
  return name;
}

/** An expression whose value is `target`. */
export function text(scope, target) {
  const builds =
    target.length > 1 && scope.depth > 0 && scope.random.chance(scope.page.indirection);
  return builds ? flow(scope, built(scope, target)) : quote(target);
}

/** One class. */
export function className(scope) {
  const { random } = scope;
  if (random.chance(0.05)) return "keptName";
  if (random.chance(scope.page.framework / 2)) return flow(scope, joinedName(scope));
  if (random.chance(0.05)) {
    return `(window.innerWidth > 0 ? ${text(scope, newClass(random))} : "ghost")`;
  }
  return flow(scope, text(scope, newClass(random)));
}

/** One class, or two with a space between them. */
export function classNames(scope) {
  const { random } = scope;
  if (random.chance(0.75)) return className(scope);
  return random.either(
    () => text(scope, `${newClass(random)} ${newClass(random)}`),
    () => `[${className(scope)}, ${className(scope)}].join(" ")`,
  );
}

/** Adds a `<template>` to the page, and gives an expression for it. */
export function template(scope) {
  return stored(scope, "template", [], [insertedTree(scope.random)]);
}

/** A string of HTML. */
export function markup(scope) {
  const { random } = scope;
  const tag = random.pick(["div", "span", "li", "em"]);
  const script = (source) =>
    `${stored(scope, "script", [["type", "text/template"]], [source])}.innerHTML`;
  if (random.chance(0.5)) return flow(scope, text(scope, insertedMarkup(random)));
  return random.either(
    () => `('<${tag} class="' + ${classNames(scope)} + '"><\\/${tag}>')`,
    () => `\`<${tag} class="item \${${className(scope)}}"><b><\\/b><\\/${tag}>\``,
    () => `("<" + ${text(scope, tag)} + ">" + ${quote(insertedMarkup(random))} + "<\\/${tag}>")`,
    () => `[${className(scope)}, "note"].map((name) => \`<${tag} class="\${name}">\`).join("")`,
    () => script(renderMarkup(insertedTree(random))),
    () => `fillIn(${script(`<${tag} class="{{name}}"></${tag}>`)}, { name: ${className(scope)} })`,
    () => `${template(scope)}.innerHTML`,
  );
}
