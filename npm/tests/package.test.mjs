// The command and `prune()`, as they are installed.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { Project, TOOLS } from "./project.mjs";

const project = new Project();
after(() => project.remove());
project.write({
  "site/index.html": "<!doctype html><link rel=stylesheet href=a.css><p>",
  "site/a.css": "p{top:0;--a:1}.ad-top{top:0}.gone{top:0}",
  "broken/index.html": "<script src=lost.js></script>",
});
const trscheck = (...words) => project.run(project.path("node_modules/.bin/trscheck"), ...words);

/** The value of an expression in a module of the project, or the error that it throws. */
function evaluate(expression) {
  const code = `import { prune } from "trscheck";
    const described = (error) => ({ ...error, message: error.message });
    console.log(JSON.stringify(await ${expression}.catch(described)));`;
  return JSON.parse(project.run(process.execPath, "--input-type=module", "-e", code).stdout);
}

test("the command passes on arguments, output and the exit code", () => {
  const denied = trscheck("css", "site", "--deny", "redundant");
  assert.equal(denied.status, 1);
  assert.match(denied.stdout, /2 of 3 selectors are redundant/);
  assert.equal(trscheck("--version").status, 0);
});

test("prune() writes, and returns the report", () => {
  const report = evaluate(`prune("site", { outDir: "out", keep: [/^AD-/i], variables: true })`);
  assert.equal(project.read("out/a.css"), "p{top:0;}.ad-top{top:0}");
  assert.deepEqual([report.version, report.summary.redundant], [1, 1]);
});

test("prune() tells a refusal from bad input", () => {
  const declined = evaluate(`prune("broken", { dryRun: true })`);
  assert.deepEqual([declined.name, declined.exitCode, declined.declined], ["PruneError", 2, true]);
  assert.match(declined.message, /ignore-scripts = \["lost\.js"\]/);
  assert.equal(evaluate(`prune("nowhere", { dryRun: true })`).declined, false);
  assert.match(evaluate(`prune("site", { safelist: ["a"] })`).message, /no option "safelist"/);
});

test("the types accept a real report, and refuse a wrong option", () => {
  const report = evaluate(`prune("site", { dryRun: true, variables: true })`);
  project.write({
    "typed.ts": `import { prune, type Report } from "trscheck";
      import trscheck from "trscheck/vite";
      export const real: Report = ${JSON.stringify(report)};
      export const saved: number = (await prune("site", { inPlace: true })).summary.bytes.after;
      // @ts-expect-error
      trscheck({ onDecline: "ignore" });`,
  });
  const compiler = path.join(TOOLS, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext"];
  assert.equal(project.run(process.execPath, compiler, ...flags, "typed.ts").output, "");
});

test("a platform with no binary gets a clear message", (context) => {
  project.write({ "other.cjs": `Object.defineProperty(process, "arch", { value: "s390x" });` });
  const launcher = project.path("node_modules/trscheck/lib/cli.js");
  const foreign = project.run(process.execPath, "--require", "./other.cjs", launcher, "--version");
  assert.equal(foreign.status, 2);
  assert.match(foreign.output, /no package for \w+-s390x.*\n.*TRSCHECK_BIN/);

  const installed = project.path(`node_modules/trscheck-${process.platform}-${process.arch}`);
  fs.renameSync(installed, `${installed}-away`);
  context.after(() => fs.renameSync(`${installed}-away`, installed));
  assert.match(trscheck("--version").output, /is not installed/);
});
