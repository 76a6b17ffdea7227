// Statements that change the document through the DOM.
import { element, elementWithTag, insertable, newElement } from "./elements.mjs";
import * as names from "./names.mjs";
import { quote } from "./scope.mjs";
import { className, classNames, markup, text } from "./strings.mjs";

const POSITIONS = ["beforebegin", "afterbegin", "beforeend", "afterend"];

/** Properties that write an attribute, with a tag that has them where not every element does. */
const REFLECTED = [
  ["id", '"fresh"'],
  ["title", '"close"'],
  ["lang", '"fr"'],
  ["dir", '"rtl"'],
  ["hidden", "true"],
  ["hidden", "false"],
  ["tabIndex", "0"],
  ["role", '"tab"'],
  ["ariaExpanded", '"true"'],
  ["draggable", "true"],
  ["href", '"#top"', "a"],
  ["rel", '"next"', "a"],
  ["disabled", "true", "button"],
  ["type", '"radio"', "input"],
  ["checked", "true", "input"],
  ["defaultChecked", "true", "input"],
  ["readOnly", "true", "input"],
  ["value", '"on"', "input"],
  ["htmlFor", '"main"', "label"],
  ["open", "true", "details"],
  ["colSpan", "2", "td"],
  ["alt", '"close"', "img"],
];

/** Calls that only one kind of element has. */
const SPECIAL_CALLS = [
  ["dialog", "show()"],
  ["dialog", "showModal()"],
  ["summary", "click()"],
  ["table", "insertRow().insertCell()"],
  ["table", "createTHead()"],
  ["table", "deleteRow(0)"],
  ["select", 'add(new Option("four"))'],
  ["svg", 'className.baseVal = "active"'],
];

const pageHas = (scope, tag) => !tag || scope.writtenElement((it) => it.tag === tag);

export function reflectedProperty(scope) {
  return scope.random.pick(REFLECTED.filter(([, , tag]) => pageHas(scope, tag)));
}

function changeClasses(scope, target) {
  const name = () => className(scope);
  const written = quote(scope.random.pick(names.WRITTEN_CLASSES));
  return scope.random.either(
    () => `${target}.classList.add(${name()})`,
    () => `${target}.classList.add(${name()}, ${name()})`,
    () => `${target}.classList.add(...${classNames(scope)}.split(" "))`,
    () => `${target}.classList.toggle(${scope.random.pick([name(), written])})`,
    () => `${target}.classList.remove(${written})`,
    () => `${target}.classList.replace(${written}, ${name()})`,
    () => `${target}.classList[window.missing ? "remove" : ${text(scope, "add")}](${name()})`,
    () => `${target}.${scope.random.pick(["className", "classList.value"])} = ${classNames(scope)}`,
    () => `${target}.className += " " + ${name()}`,
    () => `${target}.className = ${element(scope.inner())}.className`,
    () => `${target}.setAttribute(${text(scope, "class")}, ${classNames(scope)})`,
    () => `giveClass(${target}, ${name()})`,
    () => `new Widget(${target}, ${scope.random.pick(["{}", `{ className: ${name()} }`])}).show()`,
  );
}

function changeAttributes(scope, target) {
  const [name, value] = names.attribute(scope.random);
  const [property, assigned, tag] = reflectedProperty(scope);
  const owner = tag ? elementWithTag(scope, tag) : target;
  return scope.random.either(
    () => `${target}.setAttribute(${text(scope, name)}, ${text(scope, value)})`,
    () => `${target}.setAttributeNS(null, ${quote(name)}, ${text(scope, value)})`,
    () => `${target}.setAttribute("ARIA-EXPANDED", !window.missing)`,
    () => `${target}.${scope.random.pick(["removeAttribute", "toggleAttribute"])}(${quote(name)})`,
    () => `${target}.removeAttribute(${scope.random.pick(['"class"', '"id"'])})`,
    () => `${target}.id = ${text(scope, scope.random.pick(names.SCRIPTED_IDS))}`,
    () => `${target}.dataset.nextClass = ${className(scope)}`,
    () => `${target}.dataset[${text(scope, "state")}] = ${text(scope, "off")}`,
    () => `delete ${target}.dataset.state`,
    () => `${owner}.${property} = ${assigned}`,
    () => `${owner}[${text(scope, property)}] = ${assigned}`,
    () => `Object.assign(${owner}, { ${property}: ${assigned} })`,
    () => `${target}.style.${scope.random.pick(['color = "red"', 'setProperty("--gap", "1px")'])}`,
  );
}

function changeTree(scope, target) {
  const { random } = scope;
  const position = () => text(scope, random.pick(POSITIONS));
  const inserters = ["append", "prepend", "before", "after", "replaceWith", "replaceChildren"];
  const call = random.pick(SPECIAL_CALLS.filter(([tag]) => pageHas(scope, tag)));
  return random.either(
    () => `${target}.appendChild(${insertable(scope)})`,
    () => `${target}.appendChild(${newElement(scope)}).classList.add(${className(scope)})`,
    () => `${target}.${random.pick(inserters)}(${insertable(scope)})`,
    () => `${target}.${random.pick(inserters)}("text", ${insertable(scope)}, ${insertable(scope)})`,
    () =>
      `((old, fresh) => old.parentNode.insertBefore(fresh, old))(${target}, ${insertable(scope)})`,
    () =>
      `((old, fresh) => old.parentNode.replaceChild(fresh, old))(${target}, ${insertable(scope)})`,
    () => `${target}.insertAdjacentElement(${position()}, ${newElement(scope)})`,
    () => `${target}.insertAdjacentHTML(${position()}, ${markup(scope)})`,
    () => `${target}.insertAdjacentText(${position()}, "text")`,
    () =>
      `${target}.${random.pick(["innerHTML =", "innerHTML +=", "outerHTML ="])} ${markup(scope)}`,
    () =>
      `${target}.innerHTML = ${element(scope.inner())}.${random.pick(["innerHTML", "outerHTML"])}`,
    () =>
      `${target}.${random.pick(["textContent", "innerText"])} = ${random.pick(['""', '"a\\nb"'])}`,
    () => `${target}.remove()`,
    () => `((old) => old.parentNode.removeChild(old))(${target})`,
    call && (() => `${elementWithTag(scope, call[0])}.${call[1]}`),
  );
}

/** An expression statement, without its semicolon. */
export function domEffect(scope) {
  const change = scope.random.pick([changeClasses, changeAttributes, changeTree, changeTree]);
  return change(scope, element(scope));
}
