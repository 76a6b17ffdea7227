// Statements that draw a component, as a framework's user or its compiler would write them.
import { element } from "./elements.mjs";
import { joinedName } from "./joined-names.mjs";
import { elementsOf, insertedTree, renderMarkup } from "./markup.mjs";
import * as names from "./names.mjs";
import { quote } from "./scope.mjs";
import { className, markup, text } from "./strings.mjs";

const modifier = (scope) => text(scope, scope.random.pick(names.MODIFIERS));

const host = (scope) =>
  scope.random.chance(0.6) ? 'document.getElementById("app")' : element(scope);

/** A table from local names to hashed ones, as a bundler makes of a CSS module. */
function cssModule(scope) {
  const table = scope.fresh("styles");
  const hash = scope.random.between(1000, 40_000).toString(36);
  const entries = names.MODIFIERS.map((name) => `${name}: "_${name}_${hash}"`);
  return { table, declaration: `const ${table} = { ${entries.join(", ")} };` };
}

// A `view` has the expressions that a component's body may use: the Boolean `on` and the word
// `kind`, which change with its state, and its CSS module `styles`.

function oneClass(scope, view) {
  const { random } = scope;
  return random.either(
    () => className(scope),
    () => joinedName(scope, view.kind),
    () => joinedName(scope, view.kind),
    () => `${view.styles}.${random.pick(names.MODIFIERS)}`,
    () => `${view.styles}[${view.kind}]`,
  );
}

/** A string, object or array of classes. */
function classValue(scope, view) {
  const { random } = scope;
  const one = () => oneClass(scope, view);
  const object = () => `{ ${quote(names.newClass(random))}: ${view.on}, [${one()}]: !${view.on} }`;
  return random.either(
    one,
    object,
    () => `${view.on} ? ${one()} : ${one()}`,
    () => `[${one()}, ${view.on} && ${one()}, ${object()}]`,
    () => `joinClasses(${one()}, [${object()}])`,
  );
}

function hostProps(scope, view) {
  const { random } = scope;
  const [name, value] = names.attribute(random);
  const transition = `{ ${random.pick(["", 'name: "slide", '])}phase: ${view.on} ? "leave" : "enter" }`;
  return [
    random.chance(0.85) && `${random.pick(["class", "className"])}: ${classValue(scope, view)}`,
    random.chance(0.25) && `${quote(name)}: ${view.on} ? null : ${quote(value)}`,
    random.chance(0.15) && `...{ "data-kind": ${view.kind} }`,
    random.chance(0.1) && `id: ${joinedName(scope, view.kind)}`,
    random.chance(0.1) && `ref: (node) => runTransition(node, ${transition})`,
    random.chance(0.05) && `rawHtml: { html: ${markup(scope)} }`,
    random.chance(0.3) && `onClick: () => app.update({ on: true, kind: ${modifier(scope)} })`,
  ].filter(Boolean);
}

function call(view, type, props, children) {
  return view.jsx
    ? `jsxNode(${type}, { ${[...props, `children: [${children}]`].join(", ")} })`
    : `createNode(${[type, `{ ${props.join(", ")} }`, ...children].join(", ")})`;
}

function virtualNode(scope, view, depth) {
  const { random } = scope;
  const inner = () => virtualNode(scope, view, depth - 1);
  const child = () =>
    random.either(
      inner,
      () => `${view.on} && ${inner()}`,
      () => `[1, 2].map(() => ${inner()})`,
      () => `${view.props}.children`,
    );
  const children = depth > 0 ? random.several(1, 2, child) : random.pick([[], ['"text"']]);
  if (view.part && random.chance(0.4)) {
    const props = random.pick([[], [`kind: ${modifier(scope)}`], [`kind: ${view.kind}`]]);
    return call(view, view.part, props, children);
  }
  const tag = random.chance(0.2) ? `${view.props}.as || "section"` : quote(random.pick(names.TAGS));
  return call(view, tag, hostProps(scope, view), children);
}

/** A function, a class or an object of options. */
function definition(scope, shared) {
  const { random } = scope;
  const fallback = modifier(scope);
  const body = (props, kind) =>
    virtualNode(scope, { ...shared, props, kind: `(app.state.kind || ${kind})` }, 1);
  return random.either(
    () => `({ kind = ${fallback}, ...rest }, app) => ${body("rest", "kind")}`,
    () =>
      `Object.assign((props, app) => ${body("props", "props.kind")}, { defaultProps: { kind: ${fallback} } })`,
    () =>
      `class { constructor(props) { this.props = { kind: ${fallback}, ...props }; } ` +
      `render(app) { return ${body("this.props", "this.props.kind")}; } }`,
    () =>
      `{ props: { kind: { default: ${fallback} } }, render(app) { return ${body("this", "this.kind")}; } }`,
  );
}

function virtualApp(scope) {
  const { random } = scope;
  const { table: styles, declaration } = cssModule(scope);
  const view = { styles, on: "app.state.on", jsx: random.chance(0.5) };
  const [part, root] = [scope.fresh("Part"), scope.fresh("Root")];
  const props = random.pick([[], ['as: "h2"'], [`kind: ${modifier(scope)}`]]);
  const rest =
    `const ${root} = ${definition(scope, { ...view, part })}; ` +
    `mountApp(${call(view, root, props, [])}, ${host(scope)}, { on: false });`;
  if (!scope.inModule || random.chance(0.6)) {
    return `{ ${declaration} const ${part} = ${definition(scope, view)}; ${rest} }`;
  }
  // A lazy chunk sees nothing of this script, so it is handed what it needs.
  const chunk = scope.file(
    "chunk",
    "js",
    `export default (make, { kind = "${random.pick(names.MODIFIERS)}", children }) =>\n` +
      `  make("em", { class: ["lazy", "lazy-" + kind] }, children);\n`,
  );
  return (
    `import("./${chunk}").then((chunk) => { ${declaration} ` +
    `const ${part} = (props) => chunk.default(createNode, props); ${rest} });`
  );
}

/** Cloned from static markup, with effects on the nodes that the compiler walks to. */
function clonedTemplate(scope) {
  const { random } = scope;
  const { table: styles, declaration } = cssModule(scope);
  const view = { styles, on: "on()", kind: "kind()" };
  const tree = insertedTree(random);
  const target = () =>
    elementsOf(tree).length > 1 ? random.pick(["root", "root.firstElementChild"]) : "root";
  const effect = () =>
    random.either(
      () => `domOps.attr(${target()}, "class", classesOf(${classValue(scope, view)}))`,
      () => `domOps.flag(${target()}, ${oneClass(scope, view)}, on())`,
      () => `domOps.attr(${target()}, "data-kind", on() ? kind() : null)`,
    );
  return [
    `{ ${declaration} const root = fromTemplate(${quote(renderMarkup(tree))})();`,
    `const [on, setOn] = createCell(false), [kind, setKind] = createCell(${modifier(scope)});`,
    ...random.several(1, 3, () => `trackEffect(() => ${effect()});`),
    `root.addEventListener("click", () => { setOn(true); setKind(${modifier(scope)}); });`,
    `domOps.put(${host(scope)}, root); }`,
  ].join(" ");
}

/** Built node by node, with its state in an array, and a method for each stage of its life. */
function fragmentBlock(scope) {
  const { random } = scope;
  const { table: styles, declaration } = cssModule(scope);
  const view = { styles, on: "ctx[0]", kind: "ctx[1]" };
  const make = () => `domOps.make(${quote(random.pick(names.TAGS))})`;
  return [
    `{ ${declaration} const block = ((ctx) => { let outer, inner; return {`,
    `c() { outer = ${make()}; inner = ${make()}; this.p(ctx); },`,
    `m(target) { domOps.put(target, outer); domOps.put(outer, inner);`,
    `outer.onclick = () => this.p([true, ${modifier(scope)}]); },`,
    `p(ctx) { domOps.attr(outer, "class", ${oneClass(scope, view)} + " scoped-1x2y");`,
    `domOps.flag(inner, ${oneClass(scope, view)}, ctx[0]); },`,
    `}; })([false, ${modifier(scope)}]); block.c(); block.m(${host(scope)}); }`,
  ].join(" ");
}

export function component(scope) {
  return scope.random.pick([virtualApp, virtualApp, clonedTemplate, fragmentBlock])(scope);
}
