// The generated pages are real JavaScript, and a seed always gives the same one.
import assert from "node:assert/strict";
import test from "node:test";
import vm from "node:vm";
import { randomPage } from "./soundness/generate/page.mjs";
import { PAGE_FILE, renderSite } from "./soundness/render.mjs";

/** A site's classic scripts, its handlers, and its main module without the imports. */
function scriptsOf(files) {
  const page = files[PAGE_FILE];
  const inline = [...page.matchAll(/<script>(.*?)<\/script>/gs)].map(([, code]) => code);
  const handlers = [...page.matchAll(/(?:onclick="|href="javascript:)([^"]*)"/g)].map(([, code]) =>
    code.replaceAll("&quot;", '"').replaceAll("&amp;", "&"),
  );
  const module = `"use strict"; ${files["module.js"]?.replace(/^import .*$/gm, "")}`;
  return [...inline, ...handlers, module, files["deferred.js"] ?? "", files["library.js"] ?? ""];
}

test("every generated script compiles", () => {
  for (let seed = 1; seed <= 1000; seed++) {
    for (const probed of [false, true]) {
      for (const code of scriptsOf(
        renderSite({ ...randomPage(seed), minifier: false }, { probed }),
      )) {
        assert.doesNotThrow(() => new vm.Script(code), `seed ${seed}:\n${code}`);
      }
    }
  }
});

test("a seed gives one page, and another seed another", () => {
  assert.deepEqual(randomPage(7), randomPage(7));
  assert.notDeepEqual(renderSite(randomPage(7)), renderSite(randomPage(8)));
});
