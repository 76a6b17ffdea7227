// What the benchmarks need: their options, the cost of a whole process, and a table.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

export const HERE = fileURLToPath(new URL(".", import.meta.url));
export const CACHE = path.join(HERE, ".cache");

const RELEASE_BUILD = path.resolve(
  process.env.CARGO_TARGET_DIR ?? path.join(HERE, "../../target"),
  "release/trscheck",
);

/** The `given` names, which must be among the `known`, or else all of those. */
export function chooseNames(known, given) {
  const stranger = given.find((name) => !known.includes(name));
  if (stranger) throw new Error(`there is no "${stranger}"; choose from ${known.join(", ")}`);
  return given.length ? given : known;
}

/** Reads `--bin`, `--runs`, the given options, and some of the `known` names (all by default). */
export function readArguments(known, moreOptions = {}) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      bin: { type: "string", default: RELEASE_BUILD },
      runs: { type: "string", default: "5" },
      ...moreOptions,
    },
  });
  const names = chooseNames(known, positionals);
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error("--runs takes a whole number from 1");
  if (!fs.existsSync(values.bin)) {
    throw new Error(`there is no ${values.bin}: run \`cargo build --release\`, or give --bin`);
  }
  return { ...values, bin: path.resolve(values.bin), runs: Number(values.runs), names };
}

/** Runs a benchmark in a scratch folder. Exits 1 if it returns missed targets, 2 if it throws. */
export async function runBenchmark(benchmark) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-bench-"));
  try {
    const missed = await benchmark(scratch);
    for (const target of missed) console.error(`missed: ${target}`);
    process.exitCode = missed.length ? 1 : 0;
  } catch (error) {
    console.error(`error: ${error.message}`);
    process.exitCode = 2;
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

/** Runs a command, which must succeed. Gives what it printed and its elapsed seconds. */
export function run([program, ...args], options = {}) {
  const start = performance.now();
  const result = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1 << 30, ...options });
  const seconds = (performance.now() - start) / 1000;
  if (result.error) throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (result.status !== 0) {
    const ending = result.signal ?? `code ${result.status}`;
    throw new Error(`${program} ended with ${ending}\n${result.stderr.slice(-2000)}`);
  }
  return { stdout: result.stdout, stderr: result.stderr, seconds };
}

/** Installs a folder's packages from its lockfile, unless they are there. */
export function installPackages(folder) {
  if (fs.existsSync(path.join(folder, "node_modules/.package-lock.json"))) return;
  console.error(`installing the packages of ${folder}`);
  run(["npm", "ci", "--ignore-scripts"], { cwd: folder });
}

/** The median seconds of each command. They take turns, so that other load hits them alike. */
export function medianSeconds(commands, runs) {
  const rounds = Array.from({ length: runs }, () => commands.map((one) => run(one).seconds));
  return commands.map((_, index) => {
    const sorted = rounds.map((round) => round[index]).sort((a, b) => a - b);
    return (sorted[Math.floor((runs - 1) / 2)] + sorted[Math.floor(runs / 2)]) / 2;
  });
}

/** A command's peak resident size in bytes. Node cannot see that of a child, so GNU time does. */
export function peakBytes(command) {
  const time = process.platform === "linux" ? "time" : "gtime";
  const { stderr } = run([time, "--format=%M", ...command]);
  return 1024 * Number(stderr.trim().split("\n").at(-1));
}

export const showCount = (count) => count.toLocaleString("en");

export const showSeconds = (seconds) => `${showCount(Math.round(seconds * 1000))} ms`;

/** Prints the head of a Markdown table, and gives a function that prints a row. */
export function startTable(headings) {
  const widths = headings.map((heading, index) => Math.max(heading.length, index ? 9 : 15));
  const printRow = (cells) => {
    const padded = widths.map((width, index) =>
      index ? (cells[index] ?? "").padStart(width) : cells[index].padEnd(width),
    );
    console.log(`| ${padded.join(" | ")} |`);
  };
  printRow(headings);
  printRow(widths.map((width, index) => (index ? ":".padStart(width, "-") : "-".repeat(width))));
  return printRow;
}
