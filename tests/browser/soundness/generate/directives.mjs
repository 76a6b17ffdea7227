// Markup with code in its attributes, which a small evaluator runs.
import { elementsOf, node, writtenTree } from "./markup.mjs";
import * as names from "./names.mjs";

/** Two well-known spellings, and one that no table can list. */
const DIALECTS = [
  { scope: "x-data", bind: ":", on: "x-on:" },
  { scope: "v-scope", bind: "v-bind:", on: "v-on:" },
  { scope: "data-model", bind: "data-set-", on: "data-when-" },
];

function boundClass(random) {
  const [block, name] = [random.pick(names.BLOCKS), names.newClass(random)];
  return random.pick([
    `'${block}-' + kind`,
    `\`\${kind}-${block}\``,
    `{ '${name}': on, ['has-' + kind]: !on }`,
    `{ ${block}: on }`,
    `[on ? '${name}' : '', named('${block}')]`,
    `on && ['${block}', kind, count].join('_')`,
  ]);
}

function directive(random, { bind, on }) {
  const [name, value] = names.attribute(random);
  const action = random.pick([
    "on = true",
    `kind = '${random.pick(names.MODIFIERS)}'`,
    "count++, on = !on",
    `$el.classList.add('was-' + kind)`,
  ]);
  return random.pick([
    [`${bind}class`, boundClass(random)],
    [`${bind}class`, boundClass(random)],
    [`${bind}${name}`, `on ? '${value}' : kind`],
    [`${on}click`, action],
  ]);
}

/** Adds such markup to the page, and gives the statement that starts it. */
export function addDirectives({ random, page }) {
  const dialect = random.pick(DIALECTS);
  const data = `{ on: false, count: 1, kind: '${random.pick(names.MODIFIERS)}', named(stem) { return stem + '--' + this.kind } }`;
  const root = node("div", [[dialect.scope, data]], [writtenTree(random)]);
  for (const element of elementsOf(root)) {
    element.attributes.push(...new Map(random.several(0, 2, () => directive(random, dialect))));
  }
  page.children.push(root);
  return `startDirectives(${JSON.stringify(dialect)});`;
}
