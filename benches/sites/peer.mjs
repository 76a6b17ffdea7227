// One run of another pruner, as a process of its own: `node peer.mjs NAME SITE.json OUTPUT.json`.
// Each is called through its library, which starts sooner than its command line.
import fs from "node:fs";
import net from "node:net";
import { promisify } from "node:util";

// UnCSS would fetch whatever a page still links outside. That must not be timed, or sent.
net.Socket.prototype.connect = () => {
  throw new Error("the site is not self-contained: a peer tried to use the network");
};

const PEERS = {
  // PurgeCSS keeps the classes that scripts add only if it is given the scripts.
  async PurgeCSS({ pages, scripts, sheets }) {
    const { PurgeCSS } = await import("purgecss");
    const pruned = await new PurgeCSS().purge({ content: pages.concat(scripts), css: sheets });
    return Object.fromEntries(pruned.map(({ file, css }) => [file, css]));
  },

  // UnCSS finds the stylesheets itself, runs the pages in jsdom, and gives one text for all.
  async UnCSS({ pages, root }) {
    const uncss = promisify((await import("uncss")).default);
    return uncss(pages, { htmlroot: root, banner: false });
  },
};

const [name, siteFile, output] = process.argv.slice(2);
const pruned = await PEERS[name](JSON.parse(fs.readFileSync(siteFile, "utf8")));
fs.writeFileSync(output, JSON.stringify(pruned));
// A page's timers would keep jsdom running.
process.exit();
