// A generated page as the files of a site.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { bundle } from "./bundle.mjs";
import { LIBRARY } from "./generate/library.mjs";
import { renderMarkup } from "./generate/markup.mjs";
import { RUNTIME } from "./generate/runtime.mjs";

export const PAGE_FILE = "index.html";
export const STYLESHEET_FILE = "style.css";
export const JQUERY_VERSIONS = [1, 2, 3, 4];

/** How a page reaches the driver, which loads it in a frame. */
const WATCHER = "frameElement.watcher";

export const jqueryFile = (version) => `jquery-${version}.js`;

export function jquerySource(version) {
  const main = createRequire(import.meta.url).resolve(`jquery-${version}`);
  return path.join(path.dirname(main), "jquery.min.js");
}

/** The declaration by which a rule is recognised after pruning. */
export const ruleMark = (index) => `--rule-${index}:`;

export function renderStylesheet(rules) {
  return rules
    .map(({ before, after }, index) => `${before} ${ruleMark(index)} 1 ${after}\n`)
    .join("");
}

/** Many random statements throw, as when a query finds nothing, so each is caught on its own. */
function renderStatement(statement, probed) {
  const start = probed ? `try { ${WATCHER}.beforeStatement(document);` : "try {";
  const end = probed ? `} catch { ${WATCHER}.threw++; } ${WATCHER}.look(document);` : "} catch {}";
  if (typeof statement === "string") return [`${start} ${statement} ${end}`];
  const body = renderStatements(statement, probed).map((line) => `  ${line}`);
  return [`${start} ${statement.open}`, ...body, `${statement.close} ${end}`];
}

function renderStatements({ statements }, probed) {
  return statements.flatMap((statement) => renderStatement(statement, probed));
}

/** The entries whose keys the text uses, directly or through each other, in their first order. */
function usedEntries(table, text) {
  const uses = (key) => new RegExp(`\\b${key}\\b`).test(text);
  const used = Object.entries(table).filter(([key]) => uses(key));
  const more = used.map(([, value]) => (typeof value === "string" ? value : "")).join("\n");
  const grows = Object.keys(table).some(
    (key) => !uses(key) && new RegExp(`\\b${key}\\b`).test(more),
  );
  return grows ? usedEntries(table, `${text}\n${more}`) : used;
}

const usedValues = (table, text) => usedEntries(table, text).map(([, value]) => value);

/**
 * The files of the page, by name, but for jQuery and the stylesheet. With `probed`, the scripts
 * call the driver around every statement: that copy is for the browser, and the other for pruning.
 */
export function renderSite(page, { probed = false } = {}) {
  const files = {};
  const handler = (code) =>
    [code.open, ...renderStatements(code, probed), code.close].join(" ").trim();
  const content = page.children.map((child) => `  ${renderMarkup(child, handler)}\n`).join("");
  const [head, tail] = [[], []];
  let code = content;
  for (const script of page.scripts) {
    const body = renderStatements(script, probed).join("\n");
    const source = `${[...usedValues(page.imports, body), body].join("\n")}\n`;
    code += source;
    if (script.kind === "inline") {
      tail.push(`<script>\n${source}</script>`);
    } else {
      files[`${script.kind}.js`] = source;
      head.push(
        `<script ${script.kind === "module" ? 'type="module"' : "defer"} src="${script.kind}.js"></script>`,
      );
    }
  }

  const library = usedValues({ ...LIBRARY, ...RUNTIME }, code);
  const entry = page.minifier && page.scripts.length > 0 && `${page.scripts[0].kind}.js`;
  if (entry) {
    files[entry] = [...library, files[entry]].join("\n");
  } else if (library.length > 0) {
    files["library.js"] = `${library.join("\n")}\n`;
    head.unshift('<script src="library.js"></script>');
  }
  if (page.jquery > 0) head.unshift(`<script src="/${jqueryFile(page.jquery)}"></script>`);
  if (code.includes('"mapped/'))
    head.unshift('<script type="importmap">{"imports": {"mapped/": "./"}}</script>');
  const stores = usedValues(page.stores, code).map((store) => `${renderMarkup(store)}\n`);
  files[PAGE_FILE] = `${page.quirks ? "" : "<!doctype html>\n"}<html><head>
<link rel="stylesheet" href="${probed ? "" : STYLESHEET_FILE}">
${head.join("\n")}
</head><body>
<div id="app">
${content}</div>
${stores.join("")}${tail.join("")}</body></html>`;
  Object.assign(files, Object.fromEntries(usedEntries(page.files, code)));
  if (!entry) return files;
  return bundle(files, entry, { minifier: page.minifier, isModule: entry === "module.js" });
}

/** Replaces the folder's contents. */
export function writeFiles(folder, files) {
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
}
