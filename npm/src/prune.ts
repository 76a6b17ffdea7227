// Running `trscheck prune`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { binaryPath } from "./binary.js";
import type { Report } from "./report.js";

/** What describes a site, and what to cut from it. Each is the flag of that name. */
export interface SiteOptions {
  /** Globs or folders of pages to leave out. */
  exclude?: string[];
  /** For each URL prefix, the local folder that has its files. */
  map?: Record<string, string>;
  /** Parts of the URLs of scripts that need none of the site's styles. */
  ignoreScripts?: string[];
  /** Files of markup that a server may send to the pages' scripts. */
  fragments?: string[];
  /** Saved DOMs. Whatever they match is kept. */
  snapshots?: string[];
  /** Names to keep, such as `"tab-*"` or `/^ui-/`. */
  keep?: (string | RegExp)[];
  /** Lets outside data be any name and any markup. */
  openWorld?: boolean;
  /** Also cuts animations that nothing names. */
  keyframes?: boolean;
  /** Also cuts fonts that nothing names. */
  fontFace?: boolean;
  /** Also cuts custom properties that nothing reads. */
  variables?: boolean;
  effort?: number;
  jobs?: number;
  /** In seconds. What is unfinished by then is kept, with a warning. */
  timeout?: number;
  /** Such as `"2G"`. */
  maxMemory?: string;
  /** The file of settings, or `false` for none. The default is the nearest `trscheck.toml`. */
  config?: string | false;
}

/** One of `outDir`, `inPlace` and `dryRun` is needed, unless `trscheck.toml` has `out-dir`. */
export interface PruneOptions extends SiteOptions {
  /** Writes each stylesheet under this folder, at its path from the root. */
  outDir?: string;
  /** Replaces the stylesheets, and prunes the pages' `<style>` elements too. */
  inPlace?: boolean;
  /** Writes nothing. */
  dryRun?: boolean;
  /** The folder that `/` means in URLs. */
  root?: string;
  /** The folder that relative paths start from. */
  cwd?: string;
  /** Ends the run. Each file is then either as it was or fully pruned. */
  signal?: AbortSignal;
}

/** `trscheck` gave no report. The message is the one that it printed. */
export class PruneError extends Error {
  override name = "PruneError";
  /** 2 for bad input, 3 for a limit, and `null` if the process was killed. */
  readonly exitCode: number | null;
  /** The input was good, but a script that cannot be read may need any selector. */
  readonly declined: boolean;

  constructor(message: string, exitCode: number | null) {
    super(message);
    this.exitCode = exitCode;
    this.declined = message.startsWith("declined to prune");
  }
}

type Value = string | number | boolean | RegExp | undefined;

const FLAGS = {
  outDir: "out-dir",
  inPlace: "in-place",
  dryRun: "dry-run",
  root: "root",
  exclude: "exclude",
  ignoreScripts: "ignore-script",
  fragments: "fragment",
  snapshots: "snapshot",
  keep: "keep",
  openWorld: "open-world",
  keyframes: "keyframes",
  fontFace: "font-face",
  variables: "variables",
  effort: "effort",
  jobs: "jobs",
  timeout: "timeout",
  maxMemory: "max-memory",
  config: "config",
} satisfies Record<Exclude<keyof PruneOptions, "map" | "cwd" | "signal">, string>;

function flagsFor(name: string, given: Value | Value[]): string[] {
  // A misspelt `keep` would otherwise cut what it was meant to save.
  if (!Object.hasOwn(FLAGS, name)) throw new TypeError(`trscheck has no option "${name}"`);
  if (name === "config" && given === false) return ["--no-config"];
  const flag = `--${FLAGS[name as keyof typeof FLAGS]}`;
  const values = [given].flat().filter((value) => value !== undefined && value !== false);
  return values.map((value) => (value === true ? flag : `${flag}=${value}`));
}

/** Prunes the stylesheets of some pages, or of the folders that hold them. */
export async function prune(pages: string | string[], options: PruneOptions = {}): Promise<Report> {
  const { map = {}, cwd, signal, ...others } = options;
  const flags = [
    ...Object.entries(others).flatMap(([name, given]) => flagsFor(name, given)),
    ...Object.entries(map).map(([prefix, folder]) => `--map=${prefix}=${folder}`),
  ];
  const child = spawn(binaryPath(), ["prune", "--format=json", ...flags, "--", ...[pages].flat()], {
    cwd,
    signal,
    env: { ...process.env, NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [report, errors] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  if (report && child.exitCode !== null) return JSON.parse(report);
  const message = errors.replace(/^error: /, "").trimEnd();
  throw new PruneError(message || `trscheck was ended by ${child.signalCode}`, child.exitCode);
}
