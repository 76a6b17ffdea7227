// Where the hash stands in the name of a built file.
import type { BuildEnvironmentOptions } from "vite";

const KINDS = ["entryFileNames", "chunkFileNames", "assetFileNames"] as const;
const DEFAULT_HASH_LENGTH = 8;

type Kind = (typeof KINDS)[number];
type Output = NonNullable<NonNullable<BuildEnvironmentOptions["rollupOptions"]>["output"]>;
type OutputOptions = Exclude<Output, unknown[]>;

/** A built file whose name has a hash, from `start` up to `end`. */
export interface HashedName {
  name: string;
  start: number;
  end: number;
}

/** The patterns, such as `assets/[name]-[hash].js`, by which a build names its files. */
export class NamePatterns {
  readonly #patterns = new Map(KINDS.map((kind) => [kind, new Set<string>()]));

  /** The same options, with functions that also note each pattern that they return. */
  observe(options: OutputOptions): OutputOptions {
    const observed = { ...options };
    for (const [kind, patterns] of this.#patterns) {
      const given: string | ((info: never) => string) | undefined = options[kind];
      if (typeof given === "string") patterns.add(given);
      if (typeof given !== "function") continue;
      observed[kind] = (info: unknown) => {
        const pattern = given(info as never);
        patterns.add(pattern);
        return pattern;
      };
    }
    return observed;
  }

  hashIn(name: string, kind: Kind): HashedName | undefined {
    const patterns = this.#patterns.get(kind) ?? new Set();
    if (patterns.has(name) || /\.(html|map)$/.test(name)) return undefined;
    for (const pattern of patterns) {
      const range = expressionFor(pattern).exec(name)?.indices?.[1];
      if (range) return { name, start: range[0], end: range[1] };
    }
    return undefined;
  }
}

function expressionFor(pattern: string): RegExp {
  const parts = pattern.split(/(\[[\w:]+\])/).map((part, index) => {
    if (index % 2 === 0) return part.replace(/[^\w/]/g, "\\$&");
    const hash = /^\[hash(?::(\d+))?\]$/.exec(part);
    if (hash) return `([\\w-]{${hash[1] ?? DEFAULT_HASH_LENGTH}})`;
    return { "[ext]": "\\w*", "[extname]": "(?:\\.\\w+)?" }[part] ?? ".*";
  });
  return new RegExp(`^${parts.join("")}$`, "d");
}
