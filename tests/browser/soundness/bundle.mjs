// A page's scripts as a build tool would ship them: in one scope, split into chunks, and minified.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import { minify_sync as terser } from "terser";

/**
 * Gives the `files` with `entry`, and the modules that it imports, replaced by their bundle.
 * esbuild links and renames. With `minifier` "terser", that also inlines functions and constants.
 */
export function bundle(files, entry, { minifier, isModule }) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "trscheck-bundle-")));
  try {
    for (const [name, text] of Object.entries(files)) {
      fs.writeFileSync(path.join(folder, name), text);
    }
    const { outputFiles, metafile } = buildSync({
      absWorkingDir: folder,
      entryPoints: [entry],
      alias: { mapped: "." },
      outdir: "out",
      format: isModule ? "esm" : "iife",
      splitting: isModule,
      bundle: true,
      minify: true,
      metafile: true,
      write: false,
      logLevel: "silent",
    });
    const finish = (code) =>
      minifier === "terser" ? terser(code, { module: isModule }).code : code;
    return Object.fromEntries([
      ...Object.entries(files).filter(([name]) => !(name in metafile.inputs)),
      ...outputFiles.map((file) => [path.basename(file.path), finish(file.text)]),
    ]);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
