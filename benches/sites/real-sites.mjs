// Pinned sites, from npm or from a recipe, each made into a folder that needs nothing from outside.
import fs from "node:fs";
import path from "node:path";
import { CACHE, run } from "./measure.mjs";
import { buildRecipe } from "./recipes.mjs";

/**
 * A site comes `from` a package, where `pages` picks among the files of `pagesIn` or of its `root`.
 * Or it has a `builder` for the recipe of its name. `typed` is a word that its search finds.
 */
export const SITES = {
  nivo: { from: "nivo-slider@3.2.0", pagesIn: "demo", pages: /^demo\.html$/ },
  lightbox: { from: "lightbox2@2.11.4", pagesIn: "examples" },
  "todo-backbone": { from: "todomvc@0.1.1", root: "examples/backbone" },
  "todo-vanilla": { from: "todomvc@0.1.1", root: "examples/vanillajs" },
  creative: { from: "startbootstrap-creative@7.0.7", root: "dist" },
  owl: {
    from: "owl.carousel@2.3.4",
    root: "docs",
    pagesIn: "demos",
    pages: /^(animate|basic|center|rtl)\.html$/,
  },
  "sb-admin-2": { from: "startbootstrap-sb-admin-2@4.1.4", pages: /\.html$/ },
  reveal: { from: "reveal.js@6.0.2", pages: /^demo\.html$/ },
  "mkdocs-material": { builder: "mkdocs", typed: "flour" },
  "sphinx-pydata": { builder: "sphinx", typed: "tide" },
  "astro-uikit": { builder: "astro" },
  "svelte-tailwind": { builder: "vite" },
  "solid-fomantic": { builder: "vite" },
  "preact-primer": { builder: "vite" },
  "react-blueprint": { builder: "vite" },
};

/** A script or a link, with its URL. These few known pages need no real parser. */
const LOADING_TAG = /<(?:script|link)\b[^>]*\s(?:src|href)=["']([^"']+)[^>]*>(?:\s*<\/script>)?/g;
const COMMENT = /<!--.*?-->/gs;
const OUTSIDE_URL = /^(https?:)?\/\//;
const NPM_CDN_URL = /\/npm\/([^/@]+@[\d.]+)\/(.+)/;

/** The folder of a package. Its dependencies are not installed, and none of its code runs. */
function fetchPackage(spec) {
  const folder = path.join(CACHE, spec);
  if (!fs.existsSync(folder)) {
    console.error(`fetching ${spec}`);
    fs.mkdirSync(CACHE, { recursive: true });
    const cwd = fs.mkdtempSync(path.join(CACHE, "partial-"));
    const archive = run(["npm", "pack", "--ignore-scripts", spec], { cwd }).stdout.trim();
    run(["tar", "-xzf", archive], { cwd });
    fs.renameSync(path.join(cwd, "package"), folder);
    fs.rmSync(cwd, { recursive: true });
  }
  return folder;
}

/** Points a page's npm CDN links at copies under `root`, and drops its other outside links. */
function localise(html, root) {
  return html.replace(LOADING_TAG, (tag, url) => {
    if (!OUTSIDE_URL.test(url)) return tag;
    const [, spec, file] = url.match(NPM_CDN_URL) ?? [];
    if (!spec) return "";
    fs.cpSync(path.join(fetchPackage(spec), file), path.join(root, "npm", spec, file));
    return tag.replace(url, `/npm/${spec}/${file}`);
  });
}

/** A build holds nothing but the site, so any of its files may be loaded. */
function installRecipe(name, root) {
  fs.cpSync(buildRecipe(name, SITES[name].builder), root, { recursive: true });
  const files = fs.readdirSync(root, { recursive: true }).sort();
  const named = (pattern) =>
    files.filter((it) => pattern.test(it)).map((it) => path.join(root, it));
  // Sphinx copies a theme's templates into `_static`.
  return {
    root,
    pages: named(/^(?!_).*\.html$/),
    sheets: named(/\.css$/),
    scripts: named(/\.js$/),
  };
}

function installPackage(name, root) {
  const { from, root: folder = ".", pagesIn = ".", pages: isPage = /^index\.html$/ } = SITES[name];
  fs.cpSync(path.join(fetchPackage(from), folder), root, { recursive: true });
  const pageFolder = path.join(root, pagesIn);
  const pages = fs
    .readdirSync(pageFolder)
    .filter((file) => isPage.test(file))
    .map((file) => path.join(pageFolder, file));
  const loaded = new Set();
  for (const page of pages) {
    const html = localise(fs.readFileSync(page, "utf8"), root);
    fs.writeFileSync(page, html);
    for (const [, url] of html.replace(COMMENT, "").matchAll(LOADING_TAG)) {
      loaded.add(path.join(url.startsWith("/") ? root : pageFolder, url.split("?")[0]));
    }
  }
  const ofType = (extension) => [...loaded].filter((file) => file.endsWith(extension));
  return { root, pages, sheets: ofType(".css"), scripts: ofType(".js") };
}

/** Copies a site to the new folder `root`, and lists its `pages`, `sheets` and `scripts`. */
export function installSite(name, root) {
  return (SITES[name].builder ? installRecipe : installPackage)(name, root);
}
