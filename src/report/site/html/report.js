// Draws the report from its data. The site's text only ever becomes text nodes.
const byId = (id) => document.getElementById(id);
const { report, sources } = JSON.parse(byId("data").textContent);

/** Rows are added this many at a time, and lines are laid out in blocks of this many. */
const ROWS_AT_ONCE = 200;
const LINES_IN_BLOCK = 100;
const ASSUMPTIONS_SHOWN = 5;
const ASSUMED = "assumed dead";
const VERDICTS = ["contradicted", "redundant", ASSUMED, "reachable", "kept", "unknown"];

const sheets = report.stylesheets;
sheets.forEach((sheet, number) => {
  sheet.number = number;
  sheet.title = sheet.inline_at ? `${sheet.file}:${sheet.inline_at} (inline)` : sheet.file;
  sheet.selectors.forEach((entry, index) => Object.assign(entry, { sheet, index }));
});
const entries = sheets.flatMap((sheet) => sheet.selectors);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) element.append(child);
  return element;
}
function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}
const code = (text) => make("code", {}, text);
const faint = (text) => make("span", { className: "faint" }, text);
const link = (text, onclick) => make("button", { className: "link", onclick }, text);
const number = (value) => value.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const size = (bytes) => (bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`);
const saved = ({ before, after }) => Math.max(0, before - after);
const share = (change) => `${change.before && Math.floor((100 * saved(change)) / change.before)}%`;
const placeOf = ({ file, sheet, line, column }) => `${file ?? sheet.file}:${line}:${column}`;

function drawSummary() {
  const { selectors, redundant, proved, assumed, bytes, gzipped } = report.summary;
  byId("scope").append(
    `${counted(report.pages.length, "page")}, ${counted(sheets.length, "stylesheet")}`,
    report.path_prefix ? `, published under the path prefix ${report.path_prefix}` : "",
  );
  const totals = [
    ["Redundant selectors", number(redundant), `of ${number(selectors)}`],
    ["Dead whatever happens", number(proved), `and ${number(assumed)} under assumptions`],
    ["Saved", size(saved(bytes)), `of ${size(bytes.before)}, ${share(bytes)}`],
    ["Saved, gzipped", size(saved(gzipped)), `of ${size(gzipped.before)}, ${share(gzipped)}`],
  ];
  for (const [title, figure, whole] of totals)
    byId("totals").append(
      make("dt", {}, title),
      make("dd", {}, `${figure} `, make("small", {}, whole)),
    );
  for (const text of report.warnings)
    byId("alerts").append(make("p", { className: "alert" }, text));
}

function drawChart() {
  const measure = byId("gzipped").checked ? "gzipped" : "bytes";
  const largest = sheets.reduce((most, sheet) => Math.max(most, sheet[measure].before), 1);
  const part = (className, bytes) => {
    const element = make("span", { className });
    element.style.width = `${(100 * bytes) / largest}%`;
    return element;
  };
  const row = (sheet) => {
    const change = sheet[measure];
    const bar = make(
      "span",
      { className: "bar" },
      part("stays", change.before - saved(change)),
      part("goes", saved(change)),
    );
    const label =
      sheet.not_pruned ?? `${size(saved(change))} of ${size(change.before)}, ${share(change)}`;
    const onclick = () => showSource(sheet);
    return make("button", { title: sheet.title, onclick }, code(sheet.title), bar, faint(label));
  };
  fill(byId("chart"), sheets.toSorted((a, b) => saved(b[measure]) - saved(a[measure])).map(row));
}

function showView(name) {
  for (const view of byId("views").children) view.hidden = view.id !== name;
  for (const tab of byId("tabs").children) tab.ariaPressed = String(tab.value === name);
  byId("reason").hidden = name !== "selectors" && name !== "source";
  if (name === "source" && !byId("text").firstChild && sheets.length)
    drawSource(sheets[byId("sheet-shown").value]);
}

/** With snapshots, what is not redundant is sorted into seen and not known. */
function groupOf({ verdict, certainty, seen_in }) {
  if (certainty === "assumed") return ASSUMED;
  if (!report.snapshots || verdict === "redundant" || verdict === "contradicted") return verdict;
  return seen_in ? "seen" : "not known";
}

function drawFilters() {
  const groups = Map.groupBy(entries, groupOf);
  for (const value of [...VERDICTS, "seen", "not known"].filter((name) => groups.has(name))) {
    const box = make("input", { type: "checkbox", checked: true, value, onchange: drawRows });
    byId("filters").append(
      make("label", {}, box, ` ${value} `, faint(number(groups.get(value).length))),
    );
  }
  const options = () => sheets.map((sheet) => new Option(sheet.title, sheet.number));
  fill(byId("sheet-filter"), [new Option("All stylesheets", ""), ...options()]);
  fill(byId("sheet-shown"), options());
}

function drawRows() {
  const groups = [...byId("filters").querySelectorAll(":checked")].map((box) => box.value);
  const search = byId("search").value.trim().toLowerCase();
  const sheet = sheets[byId("sheet-filter").value];
  const found = (sheet?.selectors ?? entries).filter(
    (entry) => groups.includes(groupOf(entry)) && entry.selector.toLowerCase().includes(search),
  );
  byId("found").textContent = counted(found.length, "selector");
  byId("rows").replaceChildren();
  addRows(found);
}

function addRows(waiting) {
  for (const entry of waiting.slice(0, ROWS_AT_ONCE)) {
    const verdict = make("span", { className: entry.verdict }, groupOf(entry));
    const place = faint(`${entry.sheet.file.split("/").pop()}:${entry.line}`);
    const row = make(
      "button",
      { className: "row", onclick: () => choose(entry, row) },
      verdict,
      code(entry.selector),
      place,
    );
    byId("rows").append(row);
  }
  const rest = waiting.slice(ROWS_AT_ONCE);
  if (!rest.length) return;
  const more = link(`Show more (${number(rest.length)} left)`, () => {
    more.remove();
    addRows(rest);
  });
  byId("rows").append(more);
}

function showSource(sheet, entry) {
  byId("sheet-shown").value = sheet.number;
  drawSource(sheet);
  showView("source");
  const target = entry && byId("text").querySelector(`[data-selector="${entry.index}"]`);
  if (!target) return byId("text").scrollTo(0, 0);
  choose(entry, target);
  target.scrollIntoView({ block: "center" });
}

function drawSource(sheet) {
  const blocks = [];
  let line;
  let count = 0;
  const startLine = () => {
    if (count % LINES_IN_BLOCK === 0) blocks.push(make("div", { className: "lines" }));
    line = blocks.at(-1).appendChild(make("div", { className: "line" }));
    line.dataset.line = (sheet.inline_at ?? 1) + count++;
  };
  startLine();
  for (const [text, isCut, index] of sources[sheet.number])
    text.split(/\r\n|\r|\n/).forEach((part, at) => {
      if (at) startLine();
      if (!part) return;
      if (!isCut && index === null) return line.append(part);
      const piece = line.appendChild(make(isCut ? "del" : "span", {}, part));
      if (index === null) return;
      piece.dataset.selector = index;
      piece.className = sheet.selectors[index].verdict;
    });
  fill(byId("text"), blocks);
  byId("text").onclick = ({ target }) => {
    if (target.dataset.selector) choose(sheet.selectors[target.dataset.selector], target);
  };
}

function step({ origin, excerpt, effects, fallback }) {
  return make(
    "li",
    {},
    code(origin ?? "The browser or a script"),
    " ",
    faint(effects.join(", ") || "selects elements"),
    excerpt && make("pre", {}, faint(excerpt.before), excerpt.after),
    fallback && make("div", { className: "fallback" }, `Fallback: ${fallback}`),
  );
}

function assumptionsOf(sheet) {
  const rows = sheet.assumptions
    .slice(0, ASSUMPTIONS_SHOWN)
    .map((index) => report.assumptions[index])
    .map((remark) => make("p", { className: "remark" }, faint(placeOf(remark)), remark.text));
  const more = sheet.assumptions.length - rows.length;
  return [...rows, more > 0 && link(`and ${number(more)} more`, () => showView("assumptions"))];
}

function choose(entry, element) {
  document.querySelector(".chosen")?.classList.remove("chosen");
  element.classList.add("chosen");
  const { selector, verdict, reason, dead_part, steps, stays, seen_in, suggestion, sheet } = entry;
  const say = (...words) => make("p", {}, ...words);
  const pages = counted(sheet.page_count, "page");
  const mark = dead_part && make("mark", {}, code(dead_part));
  const list = make("ol");
  fill(list, (steps ?? []).map(step));
  const isAssumed = entry.certainty === "assumed";
  const proviso = isAssumed ? "assuming:" : "whatever the scripts do.";
  fill(byId("reason"), [
    make("h2", {}, selector),
    link(placeOf(entry), () => showSource(sheet, entry)),
    say(make("b", { className: verdict }, verdict), `: it ${reason}.`),
    mark && verdict === "redundant" && say("Nothing matches ", mark, ` on ${pages}, ${proviso}`),
    ...(isAssumed ? assumptionsOf(sheet) : []),
    mark && verdict !== "redundant" && say(`The model of ${pages} has no match for `, mark, "."),
    steps && say(steps.length ? "These steps lead there:" : "It needs no help from a script."),
    steps?.length && list,
    stays && say(`Pruning leaves it in, because ${stays}.`),
    seen_in && say("It was seen in ", code(seen_in), "."),
    suggestion && say("It can be written ", code(suggestion), "."),
  ]);
}

function drawRemarks(id, remarks, introduction, whenEmpty) {
  const rows = remarks.map(([place, ...rest]) =>
    make("p", { className: "remark" }, faint(place), ...rest),
  );
  fill(byId(id), [make("p", {}, rows.length ? introduction : whenEmpty), ...rows]);
  return rows.length;
}

function drawTabs() {
  const assumptions = drawRemarks(
    "assumptions",
    report.assumptions.map((remark) => [placeOf(remark), remark.text]),
    "The selectors marked “assumed dead” rest on these. If one is false, use --fragment, --keep or --open-world.",
    "The proofs rest on no assumption.",
  );
  const queries = drawRemarks(
    "queries",
    (report.dead_queries ?? []).map((remark) => [placeOf(remark), code(remark.text)]),
    "These queries select nothing on any page that runs them.",
    "No query was proved to be empty.",
  );
  const suggestions = drawRemarks(
    "suggestions",
    entries
      .filter((entry) => entry.suggestion)
      .map((entry) => [placeOf(entry), code(entry.selector), code(entry.suggestion)]),
    "Each second selector matches the same elements as the first, on this site as it is now.",
    "No descendant combinator was proved to reach only children.",
  );
  const tabs = [
    ["selectors", "Selectors", entries.length],
    ["source", "Stylesheets", sheets.length],
    ["assumptions", "Assumptions", assumptions],
    ["queries", "Dead queries", queries],
    ["suggestions", "Suggestions", suggestions],
  ];
  for (const [value, title, count] of tabs)
    byId("tabs").append(
      make("button", { value, onclick: () => showView(value) }, `${title} `, faint(number(count))),
    );
}

drawSummary();
drawChart();
drawFilters();
drawRows();
drawTabs();
showView("selectors");
byId("gzipped").onchange = drawChart;
byId("search").oninput = drawRows;
byId("sheet-filter").onchange = drawRows;
byId("sheet-shown").onchange = ({ target }) => showSource(sheets[target.value]);
