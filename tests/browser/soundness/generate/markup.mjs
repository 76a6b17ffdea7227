// Random HTML, as trees of `{ tag, attributes, children }` with strings for text.
import * as names from "./names.mjs";

const VOID_TAGS = ["input", "img"];

export const node = (tag, attributes = [], children = []) => ({ tag, attributes, children });

export const escapeAttribute = (text) => text.replaceAll("&", "&amp;").replaceAll('"', "&quot;");

/** An attribute is `[name, value]`. `renderValue` makes text of a value that is not a string. */
export function renderMarkup(tree, renderValue) {
  if (typeof tree === "string") return tree;
  const attributes = tree.attributes.map(([name, value]) => {
    const text = typeof value === "string" ? value : renderValue(value);
    return ` ${name}="${escapeAttribute(text)}"`;
  });
  const start = `<${tree.tag}${attributes.join("")}>`;
  if (VOID_TAGS.includes(tree.tag)) return start;
  const children = tree.children.map((child) => renderMarkup(child, renderValue));
  return `${start}${children.join("")}</${tree.tag}>`;
}

/** Every element of a tree. */
export function elementsOf(tree) {
  if (typeof tree === "string") return [];
  return [tree, ...(tree.tag === "template" ? [] : tree.children.flatMap(elementsOf))];
}

function attributes(random, { classes, ids }) {
  const classList = [...new Set(random.several(0, 2, () => random.pick(classes)))];
  return [
    classList.length > 0 && ["class", classList.join(" ")],
    random.chance(0.15) && ["id", random.pick(ids)],
    random.chance(0.25) && names.attribute(random),
  ].filter(Boolean);
}

/** Elements with rules of their own: for parsing, for reflection, or for what a click does. */
function special(random, pools) {
  const make = (tag, ...children) => node(tag, attributes(random, pools), children);
  return random.either(
    () => make("table", make("tr", make("td"), make("td", "cell"))),
    () => make("select", make("option", "one"), make("option", "two")),
    () => make("svg", make("g", make("circle")), make("linearGradient")),
    () => make("details", make("summary", "more"), make("p")),
    () => make("dialog", make("p")),
    () => make("label", node("input", [["type", "checkbox"], ...attributes(random, pools)])),
    () => make("img"),
    () => make("ul", make("li"), make("li", "two"), make("li")),
  );
}

function tree(random, pools, depth) {
  if (random.chance(0.12)) return special(random, pools);
  const child = () => (random.chance(0.15) ? "text" : tree(random, pools, depth - 1));
  const children = depth > 0 ? random.several(0, 3, child) : [];
  // Most tags refuse some children, which is worth a test but should not shape every page.
  const tag = children.length > 0 && random.chance(0.5) ? "div" : random.pick(names.TAGS);
  return node(tag, attributes(random, pools), children);
}

/** A tree for the page as written. */
export function writtenTree(random) {
  return tree(random, { classes: names.WRITTEN_CLASSES, ids: names.WRITTEN_IDS }, 2);
}

/** A tree for a script or a template to insert. */
export function insertedTree(random) {
  const classes = [...names.WRITTEN_CLASSES, ...names.SCRIPTED_CLASSES];
  return tree(random, { classes, ids: names.SCRIPTED_IDS }, random.between(0, 1));
}

/** Markup for a script to insert. Some of it parses differently in different places. */
export function insertedMarkup(random) {
  const name = names.newClass(random);
  if (random.chance(0.7)) {
    return random.several(1, 2, () => renderMarkup(insertedTree(random))).join("");
  }
  return random.pick([
    `<tr class="${name}"><td><b></b></td></tr>`,
    `<td class="${name}"><em>cell</em></td>`,
    `<option class="${name}">three</option>`,
    `<li class=${name}>one<li>two`,
    `<p class="${name}"><div class="box"></div></p>`,
    `<b><p class="${name}">mis</b>nested</p>`,
    `<div class="${name}"/><span class="note"/>`,
    `<circle class="${name}"/>`,
    `<H2 CLASS='${name}'></H2>`,
    `<em class="${name.replace("-", "&#45;")}"></em>`,
  ]);
}
