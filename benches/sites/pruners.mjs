// How to run each pruner on a site, as a whole process, and how to read what it wrote.
import fs from "node:fs";
import path from "node:path";
import { HERE } from "./measure.mjs";

// Each gives a `command`, and `output` from a stylesheet's path in the site to its pruned text.

export function trscheck(bin, { root, pages }) {
  const out = `${root}-pruned`;
  return {
    command: [bin, "prune", ...pages, "--root", root, "--out-dir", out],
    // A stylesheet that it did not find stays as it was.
    output(sheet) {
      const written = [out, root].map((folder) => path.join(folder, sheet)).find(fs.existsSync);
      return fs.readFileSync(written, "utf8");
    },
  };
}

export function peer(name, site) {
  const [input, out] = [`${site.root}.json`, `${site.root}-${name}.json`];
  fs.writeFileSync(input, JSON.stringify(site));
  return {
    command: [process.execPath, path.join(HERE, "peer.mjs"), name, input, out],
    output(sheet) {
      const pruned = JSON.parse(fs.readFileSync(out, "utf8"));
      return typeof pruned === "string" ? pruned : pruned[path.join(site.root, sheet)];
    },
  };
}
