// Builds the sites in `recipes/` with their real tools, at pinned versions.
import fs from "node:fs";
import path from "node:path";
import { CACHE, HERE, installPackages, run } from "./measure.mjs";

export const RECIPES = path.join(HERE, "recipes");

function nodeTool(name) {
  installPackages(RECIPES);
  return path.join(RECIPES, "node_modules/.bin", name);
}

function pythonTool(name) {
  const tools = path.join(CACHE, "venv/bin");
  if (!fs.existsSync(path.join(tools, name))) {
    console.error("installing the Python tools");
    run(["python3", "-m", "venv", path.dirname(tools)]);
    run([path.join(tools, "pip"), "install", "-r", path.join(RECIPES, "requirements.txt")]);
  }
  return path.join(tools, name);
}

/** The command that builds the current folder into `out`. */
const BUILDERS = {
  vite: (out) => [nodeTool("vite"), "build", "--outDir", out],
  astro: (out) => [nodeTool("astro"), "build", "--outDir", out],
  sphinx: (out) => [pythonTool("sphinx-build"), "-d", path.join(CACHE, "doctrees"), ".", out],
  mkdocs: (out) => [pythonTool("mkdocs"), "build", "--site-dir", out],
};

/** The folder of a built recipe. Delete it to build again. */
export function buildRecipe(name, builder) {
  const built = path.join(CACHE, "built", name);
  if (!fs.existsSync(built)) {
    console.error(`building ${name}`);
    const partial = `${built}.partial`;
    fs.rmSync(partial, { recursive: true, force: true });
    const env = { ...process.env, ASTRO_TELEMETRY_DISABLED: "1" };
    run(BUILDERS[builder](partial), { cwd: path.join(RECIPES, name), env });
    fs.renameSync(partial, built);
  }
  return built;
}
