// The JSON report of `trscheck prune`. Keys may be added without a new `version`.

export interface Report {
  version: 1;
  pages: string[];
  /** The path under which the root is published, if that is not `/`. */
  path_prefix?: string;
  snapshots?: string[];
  summary: Summary;
  stylesheets: Stylesheet[];
  assumptions: Remark[];
  /** Scripts that could not be read. */
  holes: Remark[];
  warnings: string[];
}

export type Verdict = "redundant" | "reachable" | "unknown" | "kept" | "contradicted";

/** How many selectors have each verdict, and the sizes of the stylesheets that can be pruned. */
export interface Summary extends Record<Verdict, number> {
  selectors: number;
  /** The redundant selectors that are dead whatever happens. */
  proved: number;
  /** Those that are dead if some assumptions hold. */
  assumed: number;
  bytes: Change;
  gzipped: Change;
}

export interface Change {
  before: number;
  after: number;
}

export interface Stylesheet {
  /** From the root. For a `<style>` element, its page. */
  file: string;
  /** The line of a `<style>` element. */
  inline_at?: number;
  /** Why it is left as it is. */
  not_pruned?: string;
  page_count: number;
  bytes: Change;
  gzipped: Change;
  /** Those that its verdicts rest on, as indexes in the report's `assumptions`. */
  assumptions: number[];
  selectors: Selector[];
  unused_rules?: Remark[];
  unused_variables?: Remark[];
}

export interface Selector {
  selector: string;
  line: number;
  column: number;
  verdict: Verdict;
  /** There if it is redundant. */
  certainty?: "proved" | "assumed";
  reason: string;
  /** The first page on which it can match. */
  page?: string;
  /** Why it is not cut, though it is redundant. */
  stays?: string;
  seen_in?: string;
}

export interface Remark {
  file: string;
  line: number;
  column: number;
  text: string;
}
