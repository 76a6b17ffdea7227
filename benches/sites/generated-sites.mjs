// Sites of any size, whose dead selectors are known: they are the ones that declare `--dead`.
import fs from "node:fs";
import path from "node:path";

const NODES_PER_CARD = 10;
const SELECTORS_PER_GROUP = 5;

/** Cards come in this many kinds, and every page has each. */
const KINDS = 20;

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("\n");

/** The id and the data make every card differ, so that no subtree stands for another. */
const card = (page, number) => `\
<article id="card-${page}-${number}" class="card kind-${number % KINDS}" data-rank="${number}">
  <header><h2 class="title">Card ${number}</h2><button class="toggle">More</button></header>
  <ul class="list">
    <li class="item"><a href="#card-${page}-${number + 1}">Next</a></li>
    <li class="item tag-${(number * 7 + page) % 101}"><span class="badge">${page}</span></li>
  </ul>
  <footer class="notes"></footer>
</article>`;

const pageText = (page, nodes) => `\
<!doctype html>
<title>Page ${page}</title>
<link rel="stylesheet" href="style.css">
<main class="page-${page}">
${repeat(nodes / NODES_PER_CARD, (number) => card(page, number))}
</main>
<script src="app.js"></script>`;

/** Two selectors of a group are live. Of the dead, only one has a name that is nowhere else. */
function selectorGroup(group, widgets) {
  const [kind, widget, own] = [group % KINDS, group % widgets, `.unused-${group}`];
  return `\
.kind-${kind} .list > .item:not(${own}) { --live: ${group} }
.card.open-${widget} .note-${widget}:not(${own}) { --live: ${group} }
.card ${own} { --dead: ${group} }
.list .kind-${kind}:not(${own}) { --dead: ${group} }
.title > .note-${widget}:not(${own}) { --dead: ${group} }`;
}

/** Each has its own class, closures, built names and markup, and calls the shared helper. */
const widgetText = (widget) => `\
class Widget${widget} {
  constructor(card, options) {
    this.card = card;
    this.options = { state: "open", ...options };
    card.querySelector(".toggle").addEventListener("click", () => this.toggle());
  }
  toggle() {
    this.card.classList.toggle(this.options.state + "-${widget}");
    this.card.querySelector(".notes").appendChild(make("p", this.options.note));
  }
}
document.querySelectorAll(".kind-${widget % KINDS}").forEach((card) => {
  new Widget${widget}(card, { note: "note-${widget}" });
});`;

const scriptText = (widgets) => `\
function make(tag, name) {
  const element = document.createElement(tag);
  element.className = name;
  return element;
}
${repeat(widgets, widgetText)}`;

/** Writes a site of `pages` with `nodes` each, one stylesheet, and one script of `widgets`. */
export function writeSite(root, { pages, nodes, selectors, widgets }) {
  const write = (file, text) => fs.writeFileSync(path.join(root, file), `${text}\n`);
  fs.mkdirSync(root);
  for (let page = 0; page < pages; page++) write(`page-${page}.html`, pageText(page, nodes));
  const groups = selectors / SELECTORS_PER_GROUP;
  write(
    "style.css",
    repeat(groups, (group) => selectorGroup(group, widgets)),
  );
  write("app.js", scriptText(widgets));
}

/** Fails if pruning lost a live selector. Gives the share of the dead ones that it cut. */
export function shareCut(root, out) {
  const count = (folder, mark) =>
    fs.readFileSync(path.join(folder, "style.css"), "utf8").split(mark).length - 1;
  const lost = count(root, "--live") - count(out, "--live");
  if (lost) throw new Error(`prune cut ${lost} live selectors of ${path.basename(root)}`);
  return 1 - count(out, "--dead") / count(root, "--dead");
}
