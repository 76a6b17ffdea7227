// Compares what `prune` removes from observed pages with what the browser matched on them.
import { prune } from "./pruner.mjs";

export class Tally {
  totals = { pages: 0, statements: 0, threw: 0, selectors: 0, matched: 0, later: 0, described: 0 };
  /** How many selectors each effort removed. */
  removed;
  /**
   * Each has a `seed`, an `effort`, and either the `rule` that was wrongly removed or `prune`'s
   * `error`.
   */
  failures = [];

  constructor(efforts) {
    this.removed = new Map(efforts.map((effort) => [effort, 0]));
  }

  /** Counts the `observation` of the page in the folder `site`, and prunes it at each effort. */
  async add({ binary, scratch }, site, observation) {
    const { seed, rules, statements, threw } = observation;
    const count = (test) => rules.filter(test).length;
    for (const effort of this.removed.keys()) {
      const { removed = [], error } = await prune({ binary, scratch, effort }, site, rules);
      this.removed.set(effort, this.removed.get(effort) + removed.filter(Boolean).length);
      const wrong = rules.filter((rule, index) => rule.matched && removed[index]);
      const [rule] = wrong.sort((a, b) => a.before.length - b.before.length);
      if (error || rule) this.failures.push({ seed, effort, rules, rule, error });
    }
    const counts = {
      pages: 1,
      statements,
      threw,
      selectors: rules.length,
      matched: count((rule) => rule.matched),
      later: count((rule) => rule.matched === "later"),
      described: count((rule) => rule.described),
    };
    for (const key of Object.keys(counts)) this.totals[key] += counts[key];
    this.failures.sort((a, b) => a.seed - b.seed);
  }
}

export function describeFailure({ seed, effort, rule, error, folder, files }) {
  const fault = error
    ? `prune failed: ${error.trim()}`
    : `removed, but matched ${rule.matched}: ${rule.query}`;
  const heading = `seed ${seed}, effort ${effort}: ${fault}`;
  if (!files) return heading;
  const listing = Object.entries(files).map(([name, text]) => `--- ${name}\n${text.trimEnd()}`);
  return [heading, `shrunk into ${folder}`, ...listing, ""].join("\n");
}

export function describeTotals({ totals, removed, failures }) {
  const unmatched = totals.selectors - totals.matched;
  const failed = (effort) => failures.filter((failure) => failure.effort === effort).length;
  return [
    `${totals.pages} pages ran ${totals.statements} statements, of which ${totals.threw} threw`,
    `${totals.selectors} selectors, of which ${totals.described} were written from a changed document`,
    `${totals.matched} matched, ${totals.later} of them only after scripts; ${unmatched} never did`,
    ...[...removed].map(
      ([effort, count]) => `effort ${effort}: ${count} removed, ${failed(effort)} pages failed`,
    ),
  ].join("\n");
}
