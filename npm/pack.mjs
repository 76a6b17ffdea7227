// Packs the npm packages: a launcher, and one with the binary for each platform.
//
//   node npm/pack.mjs [--out DIR] [--binary PLATFORM=PATH]...
//
// With no --binary, it builds one for this machine. PLATFORM is as Node names it, such as linux-x64.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const HERE = path.dirname(fileURLToPath(import.meta.url));
const PROJECT = path.dirname(HERE);

/**
 * Runs a program, and gives its output.
 * @param {string} program
 * @param {string[]} words
 * @param {string} cwd
 */
function run(program, words, cwd) {
  const shell = process.platform === "win32" && program === "npm";
  return execFileSync(program, words, {
    cwd,
    shell,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
}

/** @param {string} key A key of the `[package]` in Cargo.toml. */
function fromCargo(key) {
  const manifest = fs.readFileSync(path.join(PROJECT, "Cargo.toml"), "utf8");
  const value = new RegExp(`^${key} = "(.*)"`, "m").exec(manifest)?.[1];
  if (!value) throw new Error(`Cargo.toml has no ${key}`);
  return value;
}

/** @returns {[platform: string, file: string]} */
function buildForThisMachine() {
  const words = ["build", "--release", "--locked", "--message-format=json-render-diagnostics"];
  const messages = run("cargo", words, PROJECT).trim().split("\n");
  const file = messages.map((line) => JSON.parse(line).executable).findLast(Boolean);
  return [`${process.platform}-${process.arch}`, file];
}

/**
 * @param {string} given
 * @returns {[platform: string, file: string]}
 */
function parseBinary(given) {
  const [, platform, file] = /^(\w+-\w+)=(.+)$/.exec(given) ?? [];
  if (!platform || !file) throw new Error(`expected PLATFORM=PATH, such as linux-x64=${given}`);
  return [platform, file];
}

/**
 * Packs what `fill` puts in a folder into `out`, and prints the tarball's path.
 * @param {string} out
 * @param {object} fields Those of its package.json.
 * @param {(folder: string) => void} fill
 */
function pack(out, fields, fill) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-pack-"));
  try {
    const manifest = { ...fields, version: fromCargo("version"), license: fromCargo("license") };
    fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest, null, 2));
    for (const name of ["LICENSE-MIT", "LICENSE-APACHE"])
      fs.copyFileSync(path.join(PROJECT, name), path.join(folder, name));
    fill(folder);
    const tarball = run("npm", ["pack", "--loglevel=error"], folder).trim();
    fs.copyFileSync(path.join(folder, tarball), path.join(out, tarball));
    console.log(path.join(out, tarball));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/**
 * @param {string} out
 * @param {[platform: string, file: string]} binary
 */
function packBinary(out, [platform, file]) {
  const [system, cpu] = platform.split("-");
  const needsGlibc = system === "linux" && fs.readFileSync(file).includes("GLIBC_");
  const fields = {
    name: `trscheck-${platform}`,
    description: `The ${platform} binary of trscheck`,
    os: [system],
    cpu: [cpu],
    libc: needsGlibc ? ["glibc"] : undefined,
    preferUnplugged: true,
  };
  pack(out, fields, (folder) => {
    const target = path.join(folder, system === "win32" ? "trscheck.exe" : "trscheck");
    fs.copyFileSync(file, target);
    fs.chmodSync(target, 0o755);
  });
}

/**
 * @param {string} out
 * @param {string[]} platforms
 */
function packLauncher(out, platforms) {
  const version = fromCargo("version");
  const fields = {
    name: "trscheck",
    description: fromCargo("description"),
    type: "module",
    engines: { node: ">=20.19" },
    bin: { trscheck: "lib/cli.js" },
    exports: {
      ".": "./lib/index.js",
      "./vite": "./lib/vite/index.js",
      "./package.json": "./package.json",
    },
    optionalDependencies: Object.fromEntries(platforms.map((it) => [`trscheck-${it}`, version])),
    peerDependencies: { vite: ">=7" },
    peerDependenciesMeta: { vite: { optional: true } },
  };
  const compiler = path.join(HERE, "node_modules/typescript/bin/tsc");
  if (!fs.existsSync(compiler)) run("npm", ["ci", "--ignore-scripts"], HERE);
  pack(out, fields, (folder) => {
    const words = ["--project", "tsconfig.pack.json", "--outDir", path.join(folder, "lib")];
    execFileSync(process.execPath, [compiler, ...words], { cwd: HERE, stdio: "inherit" });
    fs.copyFileSync(path.join(HERE, "README.md"), path.join(folder, "README.md"));
  });
}

const { values } = parseArgs({
  options: {
    out: { type: "string", default: path.join(HERE, "dist") },
    binary: { type: "string", multiple: true },
  },
});
const binaries = values.binary?.map(parseBinary) ?? [buildForThisMachine()];
fs.mkdirSync(values.out, { recursive: true });
for (const binary of binaries) packBinary(values.out, binary);
packLauncher(
  values.out,
  binaries.map(([platform]) => platform),
);
