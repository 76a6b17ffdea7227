// The Vite plugin, on a React app and a Vue app that are built with it and without.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { after, test } from "node:test";
import zlib from "node:zlib";
import { launchChromium, openPage, serveFolder } from "../../tests/browser/harness.mjs";
import { Project, TOOLS } from "./project.mjs";

const project = new Project();
const browser = await launchChromium();
after(() => browser.close().then(() => project.remove()));

let copies = 0;

/** A new copy of an app in `apps/`, as its folder in the project. */
function copyOf(app) {
  const folder = `${app}-${++copies}`;
  fs.cpSync(path.join(TOOLS, "tests/apps", app), project.path(folder), { recursive: true });
  return folder;
}

/** Runs `vite build`. `plugins` is code, and `settings` are Vite's. */
function tryBuild(app, outDir, plugins, settings = {}) {
  const pages = fs.readdirSync(project.path(app)).filter((name) => name.endsWith(".html"));
  const input = pages.map((page) => project.path(app, page));
  project.write({
    [`${app}/vite.config.js`]: `import { mergeConfig } from "vite";
      import vue from "@vitejs/plugin-vue";
      import trscheck from "trscheck/vite";
      const build = { outDir: "${outDir}", manifest: true, sourcemap: true };
      build.rollupOptions = { input: ${JSON.stringify(input)} };
      const own = ${typeof settings === "string" ? settings : JSON.stringify(settings)};
      export default mergeConfig({ build, plugins: [vue(), ${plugins}] }, own);`,
  });
  return project.run(process.execPath, project.path("node_modules/vite/bin/vite.js"), "build", app);
}

/** Gives what the build printed, and the bytes of each file by its name. */
function build(app, outDir, ...rest) {
  const { status, output } = tryBuild(app, outDir, ...rest);
  assert.equal(status, 0, output);
  const folder = project.path(app, outDir);
  const names = fs.readdirSync(folder, { recursive: true });
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  const read = (name) => [name, fs.readFileSync(path.join(folder, name))];
  return { output, files: new Map(files.map(read)) };
}

const namesEnding = ({ files }, end) => [...files.keys()].filter((name) => name.endsWith(end));
const allCss = (built) =>
  namesEnding(built, ".css")
    .map((name) => built.files.get(name))
    .join("");

/** Every element's computed style, at load and after a click on each button. No request may fail. */
async function looks(folder, name) {
  const [server, page] = await Promise.all([serveFolder(folder), openPage(browser)]);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("response", (response) => response.ok() || problems.push(response.url()));
  const readStyles = () =>
    page.locator("body, body *").evaluateAll((elements) =>
      elements.map((element) => {
        const style = getComputedStyle(element);
        const standard = [...style].filter((property) => !property.startsWith("--"));
        return `${element.className}: ${standard.map((it) => style.getPropertyValue(it))}`;
      }),
    );
  try {
    await page.goto(server.url + name);
    await page.locator("h1").waitFor();
    const states = [await readStyles()];
    for (const button of await page.locator("button").all()) {
      await button.dispatchEvent("click");
      await page.locator(await button.getAttribute("data-shows")).waitFor();
      states.push(await readStyles());
    }
    assert.deepEqual(
      problems.filter((it) => !it.endsWith("favicon.ico")),
      [],
    );
    return states;
  } finally {
    await page.close();
    await server.close();
  }
}

/** A name in both builds must have one content, or a browser's cache would mix them up. */
function assertCacheable(one, other) {
  for (const [name, bytes] of one.files)
    if (/\.(css|js)$/.test(name) && other.files.has(name))
      assert.ok(bytes.equals(other.files.get(name)), `${name} has two contents`);
}

for (const [name, base] of [
  ["react", "/"],
  ["vue", "/"],
  ["react", "/shop/eu/"],
  ["vue", "./"],
])
  test(`the ${name} app under ${base} is pruned, and looks the same`, async () => {
    const app = copyOf(name);
    const under = base.startsWith("/") ? base : "/";
    const plain = build(app, `plain${under}`, "", { base });
    const pruned = build(app, `pruned${under}`, "trscheck({ variables: true })", { base });
    assert.match(pruned.output, /^trscheck: \d+ of \d+ selectors .* kB → .* kB$/m);
    for (const dead of [".never-shown", ".never-lazy", "--never-read"]) {
      assert.ok(allCss(plain).includes(dead));
      assert.ok(!allCss(pruned).includes(dead), `${dead} stays`);
    }
    assertCacheable(plain, pruned);
    for (const page of namesEnding(plain, ".html")) {
      const look = (folder) => looks(project.path(app, folder), under.slice(1) + page);
      assert.deepEqual(await look("pruned"), await look("plain"));
    }
  });

test("a script that needs another class changes the stylesheet's name", () => {
  const app = copyOf("react");
  const first = build(app, "first", "trscheck()");
  assert.deepEqual(build(app, "again", "trscheck()").files, first.files);

  const edit = (from, to) =>
    project.write({ [`${app}/main.jsx`]: project.read(app, "main.jsx").replace(from, to) });
  edit("Tea shop", "Tea room");
  assert.deepEqual(
    namesEnding(build(app, "reworded", "trscheck()"), ".css"),
    namesEnding(first, ".css"),
  );

  edit('className="title"', 'className="title never-shown"');
  const second = build(app, "second", "trscheck()");
  const [sheet] = namesEnding(second, ".css").filter((it) => !first.files.has(it));
  assert.match(second.files.get(sheet).toString(), /\.never-shown/);
  assertCacheable(first, second);
});

test("the manifest and source maps stay right, whatever the names look like", () => {
  const settings = `{ build: { rollupOptions: { output: {
    assetFileNames: () => "static/[hash:12].[ext]",
    chunkFileNames: "[name].[hash].js",
    hashCharacters: "hex",
  } } } }`;
  const app = copyOf("react");
  const built = build(app, "dist", "trscheck()", settings);
  assertCacheable(build(app, "plain", "", settings), built);
  const text = (name) => built.files.get(name).toString();
  const entries = Object.values(JSON.parse(text(".vite/manifest.json")));
  const listed = entries.flatMap(({ file, css = [] }) => [file, ...css]);
  const written = [".js", ".css"].flatMap((end) => namesEnding(built, end));
  assert.deepEqual(new Set(listed), new Set(written));
  for (const sheet of namesEnding(built, ".css")) assert.match(sheet, /^static\/[\da-f]{12}\.css$/);

  const { file } = entries.find((entry) => entry.isEntry);
  const mapName = path.join(path.dirname(file), /sourceMappingURL=(\S+)/.exec(text(file))[1]);
  const map = JSON.parse(text(mapName));
  assert.equal(map.file, path.basename(file));
  const lines = text(file).split("\n");
  const line = lines.findIndex((it) => it.includes("Tea shop"));
  const origin = new SourceMap(map).findEntry(line, lines[line].indexOf("Tea shop"));
  assert.match(project.read(app, "main.jsx").split("\n")[origin.originalLine], /Tea shop/);
});

test("integrity hashes and compressed copies follow, under a base on another server", () => {
  const app = copyOf("react");
  project.write({
    [`${app}/seal.js`]: `import { createHash } from "node:crypto";
      import fs from "node:fs";
      import zlib from "node:zlib";
      export default { name: "seal", writeBundle({ dir }) {
        const seal = (attribute, name) => {
          const bytes = fs.readFileSync(dir + name);
          fs.writeFileSync(dir + name + ".gz", zlib.gzipSync(bytes));
          return attribute + ' integrity="sha384-' + createHash("sha384").update(bytes).digest("base64") + '"';
        };
        const page = dir + "/index.html";
        fs.writeFileSync(page, fs.readFileSync(page, "utf8").replace(/="https:..cdn.example(.*?)"/g, seal));
      } };`,
  });
  const plugins = '(await import("./seal.js")).default, trscheck()';
  const built = build(app, "dist", plugins, { base: "https://cdn.example/" });
  assert.ok(!allCss(built).includes(".never-shown"));
  const page = built.files.get("index.html").toString();
  const links = [...page.matchAll(/cdn\.example\/(\S+)" integrity="sha384-(\S+)"/g)];
  assert.equal(links.length, 2);
  for (const [, name, hash] of links) {
    assert.equal(createHash("sha384").update(built.files.get(name)).digest("base64"), hash);
    assert.deepEqual(zlib.gunzipSync(built.files.get(`${name}.gz`)), built.files.get(name));
  }
});

test("a script that cannot be read fails the build, or leaves it unpruned by option", () => {
  const app = copyOf("vue");
  const link = (url) => project.write({ [`${app}/extra.html`]: `<script src="${url}"></script>` });
  link("https://cdn.example/widget.js");
  const failed = tryBuild(app, "dist", "trscheck()");
  assert.notEqual(failed.status, 0);
  assert.match(failed.output, /declined to prune[^]*ignore-scripts = /);

  const unpruned = build(app, "dist", 'trscheck({ onDecline: "warn" })');
  assert.match(unpruned.output, /declined to prune/);
  assert.ok(allCss(unpruned).includes(".never-shown"));

  link("https://plausible.io/js/script.js");
  assert.match(build(app, "dist", "trscheck()").output, /assumed at extra\.html:1:1: Plausible/);
});
