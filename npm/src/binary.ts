// Finding the executable, which comes in a package of its own for each platform.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** The path of the `trscheck` executable: `$TRSCHECK_BIN`, else this platform's package. */
export function binaryPath(): string {
  if (process.env.TRSCHECK_BIN) return process.env.TRSCHECK_BIN;
  const platform = `${process.platform}-${process.arch}`;
  const name = `trscheck-${platform}`;
  try {
    return require.resolve(`${name}/trscheck${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    const manifest: { optionalDependencies: Record<string, string> } = require("../package.json");
    const packages = Object.keys(manifest.optionalDependencies);
    const cause = packages.includes(name)
      ? `${name} is not installed. Install it beside trscheck, and do not omit optional dependencies.`
      : `there is no package for ${platform}, only ${packages.join(", ")}.`;
    throw new Error(
      `trscheck cannot start: ${cause}\n` +
        "To use a binary of your own, build it with `cargo build --release` and set TRSCHECK_BIN to its path.",
    );
  }
}
