export { binaryPath } from "./binary.js";
export { prune, PruneError, type PruneOptions, type SiteOptions } from "./prune.js";
export type * from "./report.js";
