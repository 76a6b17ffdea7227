// A user's project in a temporary folder, with the packed tarballs installed.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { findBinary } from "../../tests/browser/harness.mjs";

export const TOOLS = fileURLToPath(new URL("..", import.meta.url));

/** What a user would install beside trscheck. They are linked, so that the lock file pins them. */
const LINKED = ["vite", "react", "react-dom", "vue", "@vitejs", "@types"];

export class Project {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-npm-"));

  constructor() {
    const binary = `${process.platform}-${process.arch}=${findBinary()}`;
    const packing = [
      path.join(TOOLS, "pack.mjs"),
      "--out",
      this.path("packed"),
      "--binary",
      binary,
    ];
    const tarballs = execFileSync(process.execPath, packing, { encoding: "utf8" });
    this.write({ "package.json": '{ "type": "module" }' });
    execFileSync("npm", ["install", "--offline", "--no-audit", ...tarballs.trim().split("\n")], {
      cwd: this.folder,
    });
    for (const name of LINKED)
      fs.symlinkSync(path.join(TOOLS, "node_modules", name), this.path("node_modules", name));
  }

  path(...names) {
    return path.join(this.folder, ...names);
  }

  read(...names) {
    return fs.readFileSync(this.path(...names), "utf8");
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), text);
    }
  }

  /** Runs a program in the project, where only the installed package can supply the binary. */
  run(program, ...words) {
    const env = { ...process.env, TRSCHECK_BIN: "", NO_COLOR: "1" };
    const result = spawnSync(program, words, { cwd: this.folder, env, encoding: "utf8" });
    return { status: result.status, stdout: result.stdout, output: result.stdout + result.stderr };
  }

  remove() {
    fs.rmSync(this.folder, { recursive: true });
  }
}
