// The selectors of a stylesheet, and the record of those that Chromium matched.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { HERE, installPackages } from "./measure.mjs";

installPackages(HERE);
const require = createRequire(import.meta.url);
const parseStylesheet = require("postcss-safe-parser");
const selectorParser = require("postcss-selector-parser");

/** What a user can bring about on any element, and what hangs from any element. */
const ALWAYS_POSSIBLE =
  /^(::.*|:(before|after|first-l(ine|etter)|hover|active|focus(-\w+)?|visited|target))$/i;

const enclosingRule = ({ parent }) =>
  parent && (parent.type === "rule" ? parent : enclosingRule(parent));

/** A nested selector as one that stands alone. */
function unnested(text, rule) {
  const outer = enclosingRule(rule);
  if (!outer) return text;
  const context = `:is(${outer.selectors.map((other) => unnested(other, outer))})`;
  const nesting = /(?<!\\)&/g;
  return text.match(nesting) ? text.replace(nesting, () => context) : `${context} ${text}`;
}

/** Each selector of each style rule, repeats included: its `text`, and that `unnested`. */
export function readSelectors(css) {
  const selectors = [];
  parseStylesheet(css).walkRules((rule) => {
    if (/keyframes/i.test(rule.parent.name)) return;
    for (const written of rule.selectors.filter(Boolean)) {
      const text = written.replace(/\s+/g, " ");
      selectors.push({ text, unnested: unnested(text, rule) });
    }
  });
  return selectors;
}

/** The `query` that tests a selector, and the `classes` without which it cannot match. */
export function browserTest({ text, unnested: selector }) {
  let parts;
  try {
    parts = selectorParser().astSync(selector).first.nodes;
  } catch {
    // An old hack, such as Internet Explorer read. The browser will say if it is valid.
    return { text, query: selector, classes: [] };
  }
  const isGranted = (part) => part.type === "pseudo" && ALWAYS_POSSIBLE.test(part.value);
  return {
    text,
    query: parts.map((part) => (isGranted(part) ? ":where(*)" : String(part))).join(""),
    classes: parts.filter((part) => part.type === "class").map((part) => part.value),
  };
}

const recordFile = (site) => path.join(HERE, "matched", `${site}.json`);

/** The matched selectors of each stylesheet that the site loaded, by its path from the root. */
export function readMatched(site) {
  if (!fs.existsSync(recordFile(site))) return {};
  return JSON.parse(fs.readFileSync(recordFile(site), "utf8"));
}

export function writeMatched(site, matched) {
  const sorted = Object.keys(matched)
    .sort()
    .map((sheet) => [sheet, [...new Set(matched[sheet])].sort()]);
  fs.mkdirSync(path.dirname(recordFile(site)), { recursive: true });
  fs.writeFileSync(recordFile(site), `${JSON.stringify(Object.fromEntries(sorted), null, 1)}\n`);
}

/**
 * Scores a pruner's `output`, a function from a stylesheet's path to its text. Counts `selectors`,
 * the `unseen` among them and the `removed` among those, and lists the matched ones as `broken`.
 */
export function scorePruned(root, matched, output) {
  const score = { selectors: 0, unseen: 0, removed: 0, broken: [] };
  // Tools differ in how they space and quote what they keep.
  const bare = (text) => text.replace(/\s*([,>+~])\s*|["']/g, "$1");
  const texts = (css) => readSelectors(css).map(({ text }) => bare(text));
  for (const [sheet, seen] of Object.entries(matched)) {
    const all = texts(fs.readFileSync(path.join(root, sheet), "utf8"));
    const [live, written, kept] = [seen.map(bare), all, texts(output(sheet))].map(
      (it) => new Set(it),
    );
    const stale = seen.find((text) => !written.has(bare(text)));
    if (stale) throw new Error(`${sheet} no longer has ${stale}: run observe.mjs --afresh`);
    const unseen = all.filter((text) => !live.has(text));
    score.selectors += all.length;
    score.unseen += unseen.length;
    score.removed += unseen.filter((text) => !kept.has(text)).length;
    score.broken.push(...seen.filter((text) => !kept.has(bare(text))));
  }
  return score;
}
