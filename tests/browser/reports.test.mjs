// The HTML report works in Chromium, and the SARIF report fits its schema.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import test, { after } from "node:test";
import { pathToFileURL } from "node:url";
import Ajv from "ajv";
import { findBinary, launchChromium, openPage } from "./harness.mjs";

const require = createRequire(import.meta.url);
const browser = await launchChromium();
after(() => browser.close());

const SHOP = {
  "index.html": `<!doctype html><link rel=stylesheet href="shop style.css">
    <ul class=menu><li>Tea</li></ul><script src=app.js></script>`,
  "app.js": `document.querySelector(".menu").classList.add("open");
document.querySelector(".basket");
fetch("/news.txt").then((answer) => answer.text()).then((text) => { document.querySelector("li").innerHTML = text; });`,
  "shop style.css": `.menu, .sidebar { color: teal }
.menu.open { color: red }
.menu .badge { color: blue }
body .menu { margin: 0 }
.late { margin: 0 }
@keyframes spin { to { rotate: 1turn } }
.menu { --unread: 0 }`,
};

/** Writes a site, and gives its folder and the path of its report. */
function report(context, files, format, ...flags) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-report-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
  const file = path.join(folder, `report.${format}`);
  execFileSync(findBinary(), ["css", "index.html", "--format", format, "-o", file, ...flags], {
    cwd: folder,
    stdio: "pipe",
  });
  return file;
}

/** Opens an HTML report. The test fails if the page logs an error or asks for another file. */
async function open(context, file) {
  const page = await openPage(browser);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
  context.after(() => assert.deepEqual(faults, []));
  await page.goto(pathToFileURL(file).href);
  return page;
}

const listed = (page) => page.locator("#rows .row code").allTextContents();
const tab = (page, name) => page.locator("#tabs").getByRole("button", { name }).click();

test("selectors can be searched, filtered and explained", async (context) => {
  const page = await open(context, report(context, SHOP, "html"));
  await page.getByRole("checkbox", { name: "reachable" }).uncheck();
  assert.deepEqual(await listed(page), [".sidebar", ".menu .badge", ".late"]);
  await page.getByRole("searchbox").fill("MENU");
  assert.deepEqual(await listed(page), [".menu .badge"]);
  await page.locator(".row").click();
  assert.equal(await page.locator("#reason mark").textContent(), ".badge");
  assert.match(await page.locator("#reason").textContent(), /assuming:app\.js:3:/);

  await page.getByRole("checkbox", { name: "reachable" }).check();
  await page.getByRole("checkbox", { name: "assumed dead" }).uncheck();
  assert.ok(!(await listed(page)).includes(".menu .badge"));
  await page.locator(".row", { hasText: ".menu.open" }).click();
  assert.match(
    await page.locator("#reason ol").textContent(),
    /app\.js:1:\d+ adds \.open.*classList\.add\("open"\)/,
  );
});

test("the chart leads to the stylesheet, with its dead parts marked", async (context) => {
  const page = await open(context, report(context, SHOP, "html"));
  const bar = page.locator("#chart button");
  const [stays, goes] = await Promise.all(
    [".stays", ".goes"].map((part) => bar.locator(part).boundingBox()),
  );
  assert.ok(stays.width > goes.width && goes.width > 0);
  const plain = await bar.textContent();
  await page.getByLabel("gzipped").check();
  assert.notEqual(await bar.textContent(), plain);

  await bar.click();
  assert.equal(
    (await page.locator("#text .line").allTextContents()).join("\n"),
    SHOP["shop style.css"],
  );
  assert.deepEqual(await page.locator("#text del.redundant").allTextContents(), [
    ".sidebar",
    ".menu .badge",
    ".late",
  ]);
  await page.locator("#text").getByText(".sidebar").click();
  assert.match(await page.locator("#reason").textContent(), /shop style\.css:1:8.*can never match/);

  for (const [name, view, text] of [
    ["Assumptions", "#assumptions", /app\.js:3:/],
    ["Dead queries", "#queries", /app\.js:2:.*\.basket/],
    ["Suggestions", "#suggestions", /body > \.menu/],
  ]) {
    await tab(page, name);
    assert.match(
      await page
        .locator(view)
        .innerText()
        .then((it) => it.replaceAll("\n", " ")),
      text,
    );
  }
});

test("the site's text stays text", async (context) => {
  const markup = "</script><!--<script><img src=x onerror=document.title=1>";
  const selector = `[title="${markup}"]`;
  const files = {
    "index.html": `<!doctype html><link rel=stylesheet href=a.css><script src=a.js></script>`,
    "a.css": `${selector} { color: red } /* </style>${markup} */ body.on {}`,
    "a.js": `document.body.classList.add("on"); // <img src=x>`,
  };
  const page = await open(context, report(context, files, "html"));
  assert.deepEqual(await listed(page), [selector, "body.on"]);
  for (const row of await page.locator(".row").all()) await row.click();
  assert.match(await page.locator("#reason").textContent(), /<img src=x>/);
  await tab(page, "Stylesheets");
  assert.equal(await page.locator("#text").textContent(), files["a.css"]);
  assert.equal(await page.locator("img").count(), 0);
});

test("every one of 5,000 selectors can be reached", async (context) => {
  const numbers = Array.from({ length: 5000 }, (_, number) => number);
  const files = {
    "index.html": `<!doctype html><link rel=stylesheet href=a.css><p class="${numbers
      .filter((n) => n % 5 === 0)
      .map((n) => `c${n}`)
      .join(" ")}">`,
    "a.css": numbers.map((number) => `p.c${number} {\n  order: ${number};\n}\n`).join(""),
  };
  const page = await open(context, report(context, files, "html"));
  assert.match(await page.locator("#totals").textContent(), /4,000 of 5,000/);
  const shown = (await listed(page)).length;
  await page.getByRole("button", { name: "Show more" }).click();
  assert.equal((await listed(page)).length, 2 * shown);
  await page.getByRole("searchbox").fill("c4999");
  await page.locator(".row").click();
  await page.locator("#reason").getByRole("button", { name: "a.css:14998:1" }).click();
  await page.waitForFunction(() => {
    const { x, y, height } = document.querySelector("#text .chosen").getBoundingClientRect();
    return document.elementFromPoint(x + 1, y + height / 2)?.textContent === "p.c4999";
  });
});

test("every kind of SARIF result fits the schema", (context) => {
  const ajv = new Ajv({ schemaId: "auto", format: "full" });
  ajv.addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"));
  const validate = ajv.compile(require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));
  const read = (...given) => JSON.parse(fs.readFileSync(report(context, ...given), "utf8"));
  const flags = "--keyframes --variables --dead-queries --suggest --snapshot saved.html".split(" ");
  const logs = [
    read({ ...SHOP, "saved.html": "<p class=late>" }, "sarif", ...flags),
    read({ "index.html": "<script src=missing.js></script>" }, "sarif"),
  ];
  for (const log of logs) assert.ok(validate(log), ajv.errorsText(validate.errors));
  const results = logs.flatMap((log) => log.runs[0].results);
  const unused = logs[0].runs[0].tool.driver.rules.filter(
    ({ id }) => !results.some((result) => result.ruleId === id),
  );
  assert.deepEqual(
    unused.map(({ id }) => id),
    ["unchecked-selector"],
  );
  assert.deepEqual(results[0].locations[0].physicalLocation, {
    artifactLocation: { uri: "shop%20style.css" },
    region: { startLine: 1, startColumn: 8, endLine: 1, endColumn: 16 },
  });

  results[0].level = "severe";
  assert.equal(validate(logs[0]), false);
});
