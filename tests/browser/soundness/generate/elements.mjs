// Expressions that find or create elements, with the DOM and with jQuery.
import { flow } from "./flows.mjs";
import * as names from "./names.mjs";
import { quote } from "./scope.mjs";
import { className, classNames, markup, template, text } from "./strings.mjs";

const SVG = '"http://www.w3.org/2000/svg"';

const JQUERY_EXTENSIONS = [
  ":first",
  ":last",
  ":eq(1)",
  ":even",
  ":odd",
  ":gt(0)",
  ":lt(2)",
  ":visible",
  ":hidden",
  ":parent",
  ":contains(text)",
  ":has(*)",
  ":not(:first)",
  ":not(:hidden)",
  "[title!='close']",
];

const attributeOf = (element, name) => element?.attributes.find(([other]) => other === name)?.[1];

/** A selector that usually matches: it describes a written element, or names a scripted class. */
export function query(scope) {
  const { random } = scope;
  const element = scope.writtenElement();
  if (random.chance(0.1)) return `.${names.newClass(random)}`;
  const [id, classes] = [attributeOf(element, "id"), attributeOf(element, "class")];
  const own = classes && `.${random.pick(classes.split(" "))}`;
  return random.pick([
    id && `#${id}`,
    own,
    own,
    own && element.tag + own,
    own && `${own}, .${names.newClass(random)}`,
    element.tag,
    `#app ${element.tag}`,
    `${element.tag}:not(.${names.anyClass(random)})`,
    random.chance(0.3) && `#app > :${random.pick(["first-child", "last-child", "nth-child(2)"])}`,
  ]);
}

const selector = (scope) => flow(scope, text(scope.inner(), query(scope)));

function foundElement(scope) {
  const { random } = scope;
  const written = (name) =>
    attributeOf(
      scope.writtenElement((it) => attributeOf(it, name)),
      name,
    );
  const [id, classes] = [written("id"), written("class")];
  return random.either(
    () => `document.querySelector(${selector(scope)})`,
    () => `document.querySelector(${selector(scope)})`,
    () => `${list(scope.inner())}[0]`,
    () => `Array.from(${list(scope.inner())}).pop()`,
    () => `document.getElementById(${text(scope, id ?? "app")})`,
    classes && (() => `document.getElementsByClassName(${text(scope, classes)}).item(0)`),
    () => random.pick(["keptNode", "keptNode", "document.body", "document.documentElement"]),
  );
}

function relatedElement(scope) {
  const from = element(scope.inner());
  return scope.random.either(
    () => `${from}.${scope.random.pick(["parentNode", "parentElement"])}`,
    () => `${from}.${scope.random.pick(["firstElementChild", "lastChild", "children[0]"])}`,
    () => `${from}.${scope.random.pick(["nextElementSibling", "previousSibling"])}`,
    () => `${from}.closest(${quote(`${query(scope)}, div`)})`,
    () => `${from}.querySelector(${scope.random.pick(['"*"', '":scope > *"', selector(scope)])})`,
    scope.jquery > 0 &&
      (() => `${wrapped(scope.inner())}${scope.random.pick(["[0]", ".get(-1)"])}`),
  );
}

/** An element that is, most likely, in the document. */
export function element(scope) {
  const { random } = scope;
  if (scope.elements.length > 0 && random.chance(0.6))
    return flow(scope, random.pick(scope.elements));
  return flow(
    scope,
    scope.depth > 0 && random.chance(0.25) ? relatedElement(scope) : foundElement(scope),
  );
}

/** An element with this tag, which the page may lack. */
export const elementWithTag = (scope, tag) => flow(scope, `document.querySelector("${tag}")`);

/** A `NodeList` or an `HTMLCollection`. */
export function list(scope) {
  return scope.random.either(
    () => `document.querySelectorAll(${selector(scope)})`,
    () => `document.querySelectorAll(${selector(scope)})`,
    () => `document.getElementsByTagName(${text(scope, scope.writtenElement().tag)})`,
    scope.depth > 0 && (() => `${element(scope.inner())}.children`),
  );
}

/** An element that is not in the document yet. */
export function newElement(scope) {
  const { random } = scope;
  const tag = () => text(scope, random.pick([...names.TAGS, "em", "h2", "tr"]));
  const child = () => (scope.depth > 0 ? newElement(scope.inner()) : "new Image()");
  const made = random.either(
    () => `document.createElement(${tag()})`,
    () => `Object.assign(document.createElement(${tag()}), { className: ${classNames(scope)} })`,
    () => `buildElement(${tag()}, { className: ${className(scope)} }, ${child()})`,
    () => `buildElement(${tag()}, { innerHTML: ${markup(scope)} })`,
    () => `document.createElementNS(${SVG}, ${quote(random.pick(["svg", "circle", "a"]))})`,
    () => `${element(scope.inner())}.cloneNode(${random.pick(["true", "true", "false", ""])})`,
    () => `${template(scope)}.content.firstElementChild.cloneNode(true)`,
    () => random.pick(["new Image()", 'new Option("four")']),
  );
  return flow(scope, made);
}

/** Something to insert: a new element, a fragment, or an element that thereby moves. */
export function insertable(scope) {
  const { random } = scope;
  if (random.chance(0.3)) return element(scope.inner());
  if (random.chance(0.6)) return newElement(scope);
  const filled = () =>
    `((fragment, ...nodes) => (fragment.append(...nodes), fragment))` +
    `(document.createDocumentFragment(), ${newElement(scope)}, ${element(scope.inner())})`;
  return random.either(
    filled,
    () => `${template(scope)}.content.cloneNode(true)`,
    () => `document.importNode(${template(scope)}.content, true)`,
    () => `document.createRange().createContextualFragment(${markup(scope)})`,
    () => `new DOMParser().parseFromString(${markup(scope)}, "text/html").body.firstChild`,
    () => 'document.createTextNode("text")',
  );
}

function traversal(scope) {
  const { random } = scope;
  const filter = () => (random.chance(0.6) ? "" : selector(scope));
  const step = ["parent", "children", "siblings", "next", "prev", "nextAll", "prevAll"];
  return random.either(
    () => `.${random.pick(step)}(${filter()})`,
    () => `.${random.pick(step)}()`,
    () => `.find(${random.chance(0.5) ? selector(scope) : random.pick(['"*"', '"> *"', '"+ *"'])})`,
    () => `.${random.pick(["closest", "parents"])}(${quote(`${query(scope)}, div`)})`,
    () => `.${random.pick(["parentsUntil", "nextUntil", "prevUntil"])}("body, .card")`,
    () => `.${random.pick(["filter", "not", "has", "add"])}(${selector(scope)})`,
    () => `.${random.pick(["not", "add"])}(${element(scope.inner())})`,
    () => `.${random.pick(["first()", "last()", "eq(-1)", "slice(0, 2)", "contents()"])}`,
    () => `.children().${scope.jquery < 3 ? "andSelf" : "addBack"}()`,
    () => `.find(${selector(scope)}).end()`,
    () => ".filter(function (index) { return index === 0; })",
    () => ".map(function () { return this.parentNode; })",
  );
}

/** A jQuery object of elements that are, most likely, in the document. */
export function wrapped(scope) {
  const { random } = scope;
  const dollar = random.pick(["$", "$", "$", "jQuery", "window.jQuery"]);
  const start =
    scope.elements.length > 0 && random.chance(0.6)
      ? `${dollar}(${flow(scope, random.pick(scope.elements))})`
      : random.either(
          () => `${dollar}(${selector(scope)})`,
          () => `${dollar}(${selector(scope)})`,
          () => `${dollar}(${selector(scope)})`,
          () => `${dollar}(${quote(query(scope) + random.pick(JQUERY_EXTENSIONS))})`,
          () =>
            `${dollar}(${selector(scope)}, ${random.pick(['"#app"', "document.body", '$("#app")'])})`,
          () => `${dollar}(${list(scope.inner())})`,
          scope.depth > 0 && (() => `${dollar}(${element(scope.inner())})`),
          random.chance(0.5) && (() => "keptSet"),
        );
  const steps = scope.depth > 0 ? random.pick([0, 0, 0, 1, 1, 2]) : 0;
  return flow(scope, start + random.several(steps, steps, () => traversal(scope.inner())).join(""));
}

/** A jQuery object of elements that are not in the document yet. */
export function newWrapped(scope) {
  const { random } = scope;
  const tag = random.pick(names.TAGS);
  const made = random.either(
    () => `$(${markup(scope)})`,
    () => `$("<${tag}${random.pick([">", "/>"])}").addClass(${classNames(scope)})`,
    () => `$("<${tag}>", { "class": ${classNames(scope)}, html: ${markup(scope)} })`,
    () => `$("<${tag}>", { id: "fresh", addClass: ${className(scope)}, "data-state": "on" })`,
    () => `$($.parseHTML(${markup(scope)}))`,
    () => `$(${newElement(scope.inner())})`,
    () => `${wrapped(scope.inner())}.${random.pick(["clone()", "clone(true)", "detach()"])}`,
  );
  return flow(scope, made);
}
