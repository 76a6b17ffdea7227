// Statements, and the loops, branches, callbacks and handlers that hold them.
import { component } from "./components.mjs";
import { domEffect } from "./dom-effects.mjs";
import { element, list, newElement, newWrapped, query, wrapped } from "./elements.mjs";
import { jqueryEffect } from "./jquery-effects.mjs";
import { block, quote } from "./scope.mjs";
import { className } from "./strings.mjs";

/** The events that the driver fires at every element. */
const EVENTS = ["click", "mouseover"];

/** Conditions that hold in Chromium, though some only look constant. */
const TRUE_CONDITIONS = [
  "!0",
  '"production" !== "test"',
  'typeof window !== "undefined"',
  'typeof module === "undefined"',
  "window.addEventListener",
  '!("attachEvent" in document)',
  "!document.all",
  "[].includes",
  "document.createElement('canvas').getContext",
  '"1" == 1',
  "NaN !== NaN",
];

export function statements(scope, most = 2) {
  return scope.random.several(1, most, () => statement(scope));
}

/** A block whose statements run in `inner`. */
const around = (open, inner, close) => block(open, statements(inner), close);

const withElement = (scope, name) => scope.inner({ elements: [...scope.elements, name] });

function branch(scope) {
  const { random } = scope;
  const inner = scope.inner();
  const flag = scope.fresh("flag");
  return random.either(
    () => around(`if (${random.pick(TRUE_CONDITIONS)}) {`, inner, "}"),
    () => around(`if (!(${random.pick(TRUE_CONDITIONS)})) {} else {`, inner, "}"),
    () => around(`if (${random.pick(["false", "!1", "1 > 2"])}) {`, inner, "}"),
    () => around(`var ${flag} = false; (() => { ${flag} = true; })(); if (${flag}) {`, inner, "}"),
    () => around(`var ${flag} = { on: 0 }; ${flag}["o" + "n"]++; if (${flag}.on) {`, inner, "}"),
    () => around('switch ("b") { case "a": break; case "b": case "c":', inner, "}"),
    () => around("try { null.missing; } catch (error) {", inner, "}"),
    () => around(`if (${element(inner)}.matches(${quote(query(scope))})) {} else {`, inner, "}"),
  );
}

function loop(scope) {
  const name = scope.fresh("each");
  const inner = withElement(scope, name);
  const elements = () => list(scope.inner());
  return scope.random.either(
    () => around(`for (let ${name} = 0; ${name} < 2; ${name}++) {`, scope.inner(), "}"),
    () => around(`for (const ${name} of [...${elements()}]) {`, inner, "}"),
    () => around(`Array.from(${elements()}).forEach((${name}) => {`, inner, "});"),
    () =>
      around(
        `[].slice.call(${elements()}).map(function (${name}) {`,
        scope.inFunction(name),
        "});",
      ),
    () =>
      around(
        `for (let ${name} = ${element(scope.inner())}; ${name}.id !== "app"; ${name} = ${name}.parentNode) {`,
        inner,
        "}",
      ),
    scope.jquery > 0 &&
      (() =>
        around(
          `${wrapped(scope.inner())}.each(function (index, ${name}) {`,
          scope.inFunction("this", name),
          "});",
        )),
    scope.jquery > 0 &&
      (() =>
        around(`$.each(${wrapped(scope.inner())}, function () {`, scope.inFunction("this"), "});")),
  );
}

/** An element reaches the statements through a variable, a parameter or a promise. */
function binding(scope) {
  const name = scope.fresh("bound");
  const inner = withElement(scope, name);
  const value = element(scope.inner());
  const fresh = () => newElement(scope.inner());
  return scope.random.either(
    () => around(`{ const ${name} = ${value};`, inner, "}"),
    () => around(`{ let ${name} = ${fresh()};`, inner, `${value}.append(${name}); }`),
    () => around(`{ let ${name} = ${fresh()}; ${value}.append(${name});`, inner, "}"),
    () => around(`(function (${name}) {`, scope.inFunction(name), `})(${value});`),
    () => around("(function () {", scope.inFunction("this"), `}).call(${value});`),
    () =>
      around(
        `emitter.on("${name}", (${name}) => {`,
        inner,
        `}); emitter.emit("${name}", ${value});`,
      ),
    () => around(`Promise.resolve(${value}).then((${name}) => {`, inner, "});"),
    () => around(`new Promise((yes, no) => no(${value})).catch((${name}) => {`, inner, "});"),
    () => around(`Promise.all([0, ${value}]).then(([, ${name}]) => {`, inner, "});"),
    () => around(`(async () => { const ${name} = await ${value};`, inner, "})();"),
    () => around(`setTimeout((${name}) => {`, inner, `}, 0, ${value});`),
    scope.jquery > 0 &&
      (() => around(`$.Deferred().resolve(${value}).then((${name}) => {`, inner, "});")),
  );
}

function later(scope) {
  const inner = scope.inner();
  const timer = scope.fresh("timer");
  const module = () => scope.file("module", "js", "export const pass = (value) => value;\n");
  return scope.random.either(
    () => around("setTimeout(() => {", inner, "});"),
    () => around(`const ${timer} = setInterval(() => { clearInterval(${timer});`, inner, "});"),
    () =>
      around(
        `${scope.random.pick(["queueMicrotask", "requestAnimationFrame"])}(() => {`,
        inner,
        "});",
      ),
    () => around('document.addEventListener("DOMContentLoaded", () => {', inner, "});"),
    () => around("window.onload = () => {", inner, "};"),
    scope.inModule &&
      (() =>
        around(
          `import("./${module()}").then((${timer}) => {`,
          withElement(scope, `${timer}.pass(${element(inner)})`),
          "});",
        )),
    scope.jquery > 0 &&
      (() => around(scope.random.pick(["$(() => {", "$(document).ready(() => {"]), inner, "});")),
  );
}

function handler(scope) {
  const { random } = scope;
  const event = scope.fresh("event");
  const type = random.pick(EVENTS);
  const targets = [`${event}.target`, `${event}.currentTarget`];
  const inner = scope.inFunction("this", ...targets);
  const callback = `function (${event}) {`;
  const [target, set] = [() => element(scope.inner()), () => wrapped(scope.inner())];
  const delegate = quote(query(scope));
  const native = [
    () => around(`${target()}.addEventListener("${type}", ${callback}`, inner, "});"),
    () => around(`${target()}.on${type} = ${callback}`, inner, "};"),
    () =>
      around(
        `document.addEventListener("${type}", { handleEvent(${event}) {`,
        scope.inFunction(targets[0]),
        "} });",
      ),
    () =>
      around(
        `document.addEventListener("${event}", ${callback}`,
        scope.inFunction(targets[0], `${event}.detail`),
        `}); ${target()}.dispatchEvent(new CustomEvent("${event}", { bubbles: true, detail: ${target()} }));`,
      ),
  ];
  const jquery = [
    () =>
      around(`${set()}.${random.pick(["on", "one", "bind"])}("${type}", ${callback}`, inner, "});"),
    () => around(`${set()}.${random.pick([type, "hover"])}(${callback}`, inner, "});"),
    () => around(`${set()}.on({ "${type}.space": ${callback}`, inner, "} });"),
    () => around(`$(document).on("${type}", ${delegate}, ${callback}`, inner, "});"),
    () =>
      around(
        `$("#app").delegate(${delegate}, "${type}", ${callback}`,
        scope.inFunction("this", `${event}.delegateTarget`),
        "});",
      ),
    () =>
      around(
        `${set()}.on("${type}", { node: ${target()} }, ${callback}`,
        scope.inFunction(`${event}.data.node`),
        "});",
      ),
    () =>
      around(
        `${set()}.on("${event}", function (${event}, sent) {`,
        scope.inFunction("this", "sent"),
        `}).trigger("${event}", [${target()}]);`,
      ),
  ];
  return random.either(...(scope.jquery > 0 && random.chance(0.6) ? jquery : native));
}

/** Statements elsewhere read these variables, before or after this one runs. */
function keep(scope) {
  return scope.random.either(
    () => `keptNode = ${scope.random.pick([element, newElement])(scope)}`,
    () => `keptName = ${className(scope)}`,
    scope.jquery > 0 && (() => `keptSet = ${scope.random.pick([wrapped, newWrapped])(scope)}`),
  );
}

function statement(scope) {
  const { random } = scope;
  if (scope.depth > 1 && random.chance(0.35)) {
    return random.pick([branch, loop, binding, binding, later, handler, handler])(scope);
  }
  if (random.chance(scope.page.framework)) return component(scope.inner({ depth: 1 }));
  const expression = scope.inner({ depth: 2 });
  if (random.chance(0.08)) return `${keep(expression)};`;
  return `${scope.jquery > 0 && random.chance(0.75) ? jqueryEffect(expression) : domEffect(expression)};`;
}
