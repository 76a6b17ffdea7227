// A random page, as plain data that can be rendered and shrunk.
import { Random } from "../random.mjs";
import { addDirectives } from "./directives.mjs";
import { elementsOf, node, writtenTree } from "./markup.mjs";
import { block, Scope } from "./scope.mjs";
import { randomRule } from "./selectors.mjs";
import { statements } from "./statements.mjs";
import { markup } from "./strings.mjs";

const RULES = 40;

/**
 * Only an `inline` script runs while the page is parsed. It is the last element, so no selector
 * is tested on half a document, where `:empty` and `:last-child` match by accident.
 */
const SCRIPT_KINDS = [
  ["inline"],
  ["deferred"],
  ["module"],
  ["inline", "module"],
  ["inline", "deferred"],
];

/** A bundle has the library in its own scope, so no other script can be beside it. */
const BUNDLED_KINDS = [["deferred"], ["module"], ["module"]];

function script(scope, kind) {
  const inner = scope.inner({ depth: 3, inModule: kind === "module" });
  const body = statements(inner, 4);
  if (kind === "inline" && scope.random.chance(0.15))
    body.push(`document.write(${markup(inner)});`);
  return { kind, statements: body };
}

function addInlineHandler(scope) {
  const { random } = scope;
  if (random.chance(0.3)) {
    const code = block("javascript:void (() => {", statements(scope.inner()), "})()");
    scope.page.children.push(node("a", [["href", code]], ["link"]));
  } else {
    const inner = scope.inner({ elements: ["this", "event.target"] });
    const code = block("", statements(inner), "");
    random.pick(scope.page.children.flatMap(elementsOf)).attributes.push(["onclick", code]);
  }
}

export function randomPage(seed) {
  const random = new Random(seed);
  const page = {
    seed,
    quirks: random.chance(0.1),
    jquery: random.pick([0, 0, 0, 1, 2, 3, 4]),
    // Plain pages keep the translator precise, and only a precise model can be wrong.
    indirection: random.pick([0, 0.1, 0.2, 0.4]),
    // The share of statements that draw a component.
    framework: random.pick([0, 0, 0.15, 0.5]),
    minifier: random.chance(0.3) && random.pick(["esbuild", "esbuild", "terser"]),
    children: random.several(2, 4, () => writtenTree(random)),
    rules: random.several(RULES, RULES, () => randomRule(random)),
    identifiers: 0,
    // Each of these goes into the site only if something there uses its key.
    imports: {},
    stores: {},
    files: {},
  };
  const scope = new Scope(random, page);
  const kinds = random.pick(page.minifier ? BUNDLED_KINDS : SCRIPT_KINDS);
  page.scripts = kinds.map((kind) => script(scope, kind));
  if (page.framework > 0 && random.chance(0.3)) {
    page.scripts[0].statements.unshift(addDirectives(scope));
  }
  if (!page.minifier && random.chance(0.2)) addInlineHandler(scope);
  return page;
}
