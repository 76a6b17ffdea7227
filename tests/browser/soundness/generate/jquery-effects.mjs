// Statements that change the document through jQuery.
import { reflectedProperty } from "./dom-effects.mjs";
import { element, newElement, newWrapped, query, wrapped } from "./elements.mjs";
import { insertedMarkup } from "./markup.mjs";
import * as names from "./names.mjs";
import { quote } from "./scope.mjs";
import { className, classNames, markup, text } from "./strings.mjs";

/** The value, or now and then a callback that returns it. */
const orCallback = (scope, value) => (scope.random.chance(0.15) ? `() => ${value}` : value);

function content(scope) {
  const inner = scope.inner();
  return scope.random.either(
    () => markup(inner),
    () => markup(inner),
    () => newWrapped(inner),
    () => wrapped(inner),
    () => element(inner),
    () => `[${newElement(inner)}, ${newWrapped(inner)}]`,
  );
}

function changeClasses(scope) {
  const { random } = scope;
  const written = quote(random.pick(names.WRITTEN_CLASSES));
  return random.either(
    () => `.addClass(${orCallback(scope, classNames(scope))})`,
    () => `.addClass(${orCallback(scope, classNames(scope))})`,
    () => `.addClass(function (index) { return "col-" + (index + 2); })`,
    () =>
      `.toggleClass(${random.pick([classNames(scope), written])}${random.pick(["", ", true"])})`,
    () => `.removeClass(${random.pick([written, written, ""])})`,
    () => `[window.missing ? "removeClass" : ${text(scope, "addClass")}](${className(scope)})`,
    () => `.${random.pick(['attr("class"', 'prop("className"'])}, ${classNames(scope)})`,
    () => `.attr("class", function (index, old) { return (old || "is") + "-on"; })`,
    () =>
      `.decorate(${random.pick(["", '{ state: "off" }', '{ prefix: "nav-", state: "open" }'])})`,
    scope.jquery >= 3 && (() => `.addClass([${className(scope)}, ${className(scope)}])`),
  );
}

function changeAttributes(scope) {
  const { random } = scope;
  const [name, value] = names.attribute(random);
  const [property, assigned] = reflectedProperty(scope);
  return random.either(
    () => `.attr(${text(scope, name)}, ${orCallback(scope, text(scope, value))})`,
    () => `.attr({ ${quote(name)}: ${text(scope, value)}, id: ${text(scope, "tab-1")} })`,
    () => `.attr(${random.pick([`${quote(name)}, null`, '"hidden", true', '"disabled", true'])})`,
    () => `.removeAttr(${quote(`${name} id`)})`,
    () => `.prop(${text(scope, property)}, ${assigned})`,
    () => `.prop({ ${property}: ${assigned} })`,
    () => `.${random.pick(['css("color", "red")', "css({ top: 0 })", "width(10)", 'val("on")'])}`,
    () =>
      `.${random.pick(["hide()", "toggle()", "fadeOut(0)", "slideUp(0)", "animate({ top: 1 }, 0)"])}`,
  );
}

function changeTree(scope) {
  const { random } = scope;
  const wrapper = () =>
    orCallback(
      scope,
      random.either(
        () => markup(scope),
        () => newWrapped(scope.inner()),
        () => quote(query(scope)),
      ),
    );
  const inserter = random.pick(["append", "append", "prepend", "before", "after", "replaceWith"]);
  const page = () => scope.file("part", "html", `<div>${insertedMarkup(random)}</div>`);
  return random.either(
    () => `.${inserter}(${orCallback(scope, content(scope))})`,
    () => `.${inserter}(${orCallback(scope, content(scope))})`,
    () => `.${inserter}(${content(scope)}, ${content(scope)})`,
    () => `.html(${orCallback(scope, random.chance(0.7) ? markup(scope) : content(scope))})`,
    () => `.html(${wrapped(scope.inner())}.html())`,
    () => `.${random.pick(["wrap", "wrapAll", "wrapInner"])}(${wrapper()})`,
    () => `.${random.pick(["wrap", "wrapAll", "wrapInner"])}(${wrapper()})`,
    () => `.framed(${className(scope)})`,
    () =>
      `.${random.pick(["unwrap()", "unwrap()", "remove()", "detach()", "empty()", 'text("text")'])}`,
    () => insertInto(scope),
    random.chance(0.3) && (() => `.load("${page()}${random.pick(["", " div > *"])}")`),
  );
}

function insertInto(scope) {
  const { random } = scope;
  const method = random.pick([
    "appendTo",
    "prependTo",
    "insertBefore",
    "insertAfter",
    "replaceAll",
  ]);
  const target = random.either(
    () => text(scope, query(scope)),
    () => wrapped(scope.inner()),
    () => element(scope.inner()),
  );
  return `.${method}(${target})`;
}

/** A chain of calls, without its semicolon. */
export function jqueryEffect(scope) {
  const { random } = scope;
  const change = () =>
    random.pick([changeClasses, changeAttributes, changeTree, changeTree])(scope);
  if (random.chance(0.8)) return wrapped(scope) + random.several(1, 2, change).join("");
  const [before, after] = [random.several(0, 1, change), random.several(0, 1, change)];
  return newWrapped(scope) + before.join("") + insertInto(scope) + after.join("");
}
