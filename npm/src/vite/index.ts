// The Vite plugin. It works on the written output, which is what a browser gets, public files too.
import fs from "node:fs";
import path from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { prune, PruneError, type SiteOptions } from "../prune.js";
import type { Report } from "../report.js";
import { NamePatterns, type HashedName } from "./hashed-names.js";
import { rehash } from "./rehash.js";

export interface PluginOptions extends SiteOptions {
  /** What happens if a script cannot be read. `"warn"` goes on unpruned. The default is `"fail"`. */
  onDecline?: "fail" | "warn";
  /** Gets the report, in which files have the names that they had before pruning. */
  onReport?: (report: Report) => void | Promise<void>;
}

/** What a build has written, in all its outputs. */
interface Written {
  folder: string;
  hashed: HashedName[];
  hasPages: boolean;
  /** The base in which hashes may be written. */
  radix: number;
}

/** Prunes the stylesheets of a build, and renames them after their new content. */
export default function trscheck(options: PluginOptions = {}): Plugin {
  const patterns = new NamePatterns();
  let config: ResolvedConfig;
  let written: Written | undefined;
  return {
    name: "trscheck",
    apply: "build",
    applyToEnvironment: (environment) => environment.config.consumer === "client",
    configResolved(resolved) {
      config = resolved;
    },
    outputOptions: { order: "post", handler: (output) => patterns.observe(output) },
    writeBundle(output, bundle) {
      written ??= {
        folder: path.resolve(config.root, output.dir ?? config.build.outDir),
        hashed: [],
        hasPages: false,
        radix: output.hashCharacters === "hex" ? 16 : 36,
      };
      for (const file of Object.values(bundle)) {
        const chunkKind = "isEntry" in file && file.isEntry ? "entryFileNames" : "chunkFileNames";
        const kind = file.type === "asset" ? "assetFileNames" : chunkKind;
        const hashed = patterns.hashIn(file.fileName, kind);
        if (hashed) written.hashed.push(hashed);
        written.hasPages ||= file.fileName.endsWith(".html");
      }
    },
    // Before the plugins that list or compress the output, such as for a service worker.
    closeBundle: {
      order: "pre",
      sequential: true,
      async handler() {
        const build = written;
        written = undefined;
        if (build?.hasPages) await pruneBuild(build, config, options);
        else if (build)
          config.logger.warn("trscheck: the build has no pages, so nothing is pruned");
      },
    },
  };
}

async function pruneBuild(build: Written, config: ResolvedConfig, options: PluginOptions) {
  const { folder, hashed, radix } = build;
  const { onDecline = "fail", onReport, ...site } = options;
  const read = (name: string) => fs.readFileSync(path.join(folder, name));
  const sheets = hashed.map(({ name }) => name).filter((name) => name.endsWith(".css"));
  const originals = sheets.map((name) => ({ name, bytes: read(name) }));
  // A base that is only a path is recognised from the pages.
  const map = /^(\w+:)?\/\//.test(config.base) ? { [config.base]: folder, ...site.map } : site.map;
  let report: Report;
  try {
    report = await prune(folder, { ...site, map, root: folder, inPlace: true, cwd: config.root });
  } catch (error) {
    if (!(error instanceof PruneError && error.declined && onDecline === "warn")) throw error;
    return config.logger.warn(`trscheck: ${error.message}`);
  }
  const pruned = originals.filter(({ name, bytes }) => !bytes.equals(read(name)));
  rehash(
    folder,
    hashed,
    pruned.map(({ name }) => name),
    radix,
  );
  config.logger.info(describe(report));
  for (const warning of report.warnings) config.logger.warn(`trscheck: ${warning}`);
  await onReport?.(report);
}

function describe({ summary, assumptions }: Report): string {
  const size = (bytes: number) => `${(bytes / 1000).toFixed(2)} kB`;
  const [plain, gzipped] = [summary.bytes, summary.gzipped].map(
    ({ before, after }) => `${size(before)} → ${size(after)}`,
  );
  const counts = `${summary.redundant} of ${summary.selectors} selectors are redundant`;
  const lines = [`trscheck: ${counts}; CSS ${plain}, gzipped ${gzipped}`];
  const seen = new Set<string>();
  for (const { file, line, column, text } of assumptions) {
    if (seen.has(text)) continue;
    seen.add(text);
    const more = assumptions.filter((other) => other.text === text).length - 1;
    lines.push(`  assumed at ${file}:${line}:${column}${more ? ` and ${more} more` : ""}: ${text}`);
  }
  // Names and messages come from the site, and must not act on the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, " ")).join("\n");
}
