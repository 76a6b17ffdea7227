// Measures how the time and memory of `trscheck prune` grow with a site. See README.md.
import path from "node:path";
import { shareCut, writeSite } from "./generated-sites.mjs";
import {
  medianSeconds,
  peakBytes,
  readArguments,
  runBenchmark,
  showSeconds,
  startTable,
} from "./measure.mjs";

const GROWTH = 10;
const MOST_RATIO = 12;
const MOST_BYTES = 1e9;

const USUAL_SITE = { pages: 1, nodes: 500, selectors: 1000, widgets: 20 };

/** The smaller size in each direction: large enough that starting the process hides nothing. */
const SMALLER = { pages: 100, nodes: 10_000, selectors: 10_000, widgets: 200 };

const showBytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

await runBenchmark((scratch) => {
  const { bin, runs, names } = readArguments(Object.keys(SMALLER));
  const printRow = startTable([
    "Grown".padEnd(27),
    ...["Time", "Memory"].flatMap((cost) => [`${cost} 1x`, `${cost} ${GROWTH}x`, "Ratio"]),
    "Dead cut",
  ]);
  const missed = [];
  for (const name of names) {
    const sizes = [SMALLER[name], GROWTH * SMALLER[name]];
    const roots = sizes.map((size) => {
      const root = path.join(scratch, `${name}-${size}`);
      writeSite(root, { ...USUAL_SITE, [name]: size });
      return root;
    });
    const commands = roots.map((root) => [bin, "prune", root, "--out-dir", `${root}-pruned`]);
    const bytes = commands.map(peakBytes);
    const cut = Math.min(...roots.map((root) => shareCut(root, `${root}-pruned`)));
    const seconds = medianSeconds(commands, runs);
    const ratios = { time: seconds[1] / seconds[0], memory: bytes[1] / bytes[0] };
    printRow([
      `${sizes.map((size) => size.toLocaleString("en")).join(" to ")} ${name}`,
      ...seconds.map(showSeconds),
      ratios.time.toFixed(1),
      ...bytes.map(showBytes),
      ratios.memory.toFixed(1),
      `${Math.floor(100 * cut)}%`,
    ]);
    for (const [cost, ratio] of Object.entries(ratios)) {
      if (ratio > MOST_RATIO)
        missed.push(`${GROWTH} times the ${name} in ${MOST_RATIO} times the ${cost}`);
    }
    if (bytes[1] > MOST_BYTES) missed.push(`${sizes[1]} ${name} within ${showBytes(MOST_BYTES)}`);
  }
  return missed;
});
