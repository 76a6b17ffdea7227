// Making hashed names follow pruned content.
//
// A script that names a renamed stylesheet changes too, and so does whatever names that script. A
// new hash is as long as the old one, so every position in a source map stays right.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import type { HashedName } from "./hashed-names.js";

const TEXT_FILE = /\.(html?|[cm]?js|css|json|map|webmanifest|svg|xml|txt)$|(^|\/)_\w+$/i;
const COMPRESSORS = {
  ".gz": (bytes: Buffer) => zlib.gzipSync(bytes, { level: 9 }),
  ".br": (bytes: Buffer) => zlib.brotliCompressSync(bytes),
};

/** Reads and writes every byte as it is, whatever the file's encoding. */
const BYTES = "latin1";

/** The part of a name around its hash that no URL or string literal spells in another way. */
interface Token extends HashedName {
  before: string;
  after: string;
  text: string;
}

/**
 * Renames the `pruned` files in `folder`, and every hashed file that leads to one, and updates
 * all references. New hashes are written in base `radix`.
 */
export function rehash(folder: string, hashed: HashedName[], pruned: string[], radix: number) {
  if (!hashed.some(({ name }) => pruned.includes(name))) return;
  const names = listFiles(folder);
  const read = (name: string) => fs.readFileSync(path.join(folder, name), BYTES);
  const texts = new Map(names.filter((it) => TEXT_FILE.test(it)).map((it) => [it, read(it)]));
  const tokens = hashed.filter(({ name }) => texts.has(name)).map(tokenOf);
  const anyToken = alternatives(tokens.map((token) => token.text));

  const replacements = new Map<string, string>();
  for (const [token, sheets] of sheetsBehind(tokens, pruned, texts, anyToken)) {
    const hash = createHash("sha256");
    for (const name of [token.name, ...sheets]) hash.update(`${name}\0${texts.get(name)}\0`);
    const digits = BigInt(`0x${hash.digest("hex")}`).toString(radix);
    replacements.set(
      token.text,
      token.before + digits.slice(token.start - token.end) + token.after,
    );
  }
  const update = (text: string) => text.replace(anyToken, (old) => replacements.get(old) ?? old);

  const updated = new Map([...texts].map(([name, text]) => [name, update(text)]));
  updateIntegrity(texts, updated);
  for (const [name, text] of updated) if (text !== texts.get(name)) write(folder, name, text);
  for (const name of names.filter((it) => update(it) !== it)) {
    const target = path.join(folder, update(name));
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(path.join(folder, name), target);
  }
}

function listFiles(folder: string): string[] {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(folder, path.join(entry.parentPath, entry.name)))
    .map((name) => name.replaceAll(path.sep, "/"));
}

function tokenOf(hashed: HashedName): Token {
  const { name, start, end } = hashed;
  const before = /[\w.-]*$/.exec(name.slice(0, start))?.[0] ?? "";
  const after = /^[\w.-]*/.exec(name.slice(end))?.[0] ?? "";
  return { ...hashed, before, after, text: before + name.slice(start, end) + after };
}

function alternatives(texts: string[]): RegExp {
  return new RegExp(texts.map((text) => text.replace(/[.+]/g, "\\$&")).join("|"), "g");
}

/** For each file that must be renamed, the pruned stylesheets that it is or leads to, by name. */
function sheetsBehind(
  tokens: Token[],
  pruned: string[],
  texts: Map<string, string>,
  anyToken: RegExp,
): Map<Token, string[]> {
  const referrers = new Map<string, Token[]>(tokens.map((token) => [token.text, []]));
  for (const token of tokens)
    for (const named of new Set(texts.get(token.name)?.match(anyToken)))
      referrers.get(named)?.push(token);

  const behind = new Map<Token, string[]>();
  for (const sheet of pruned.toSorted()) {
    // A set's iterator also visits what is added on the way.
    const reached = new Set(tokens.filter(({ name }) => name === sheet));
    for (const token of reached) {
      behind.set(token, [...(behind.get(token) ?? []), sheet]);
      for (const referrer of referrers.get(token.text) ?? []) reached.add(referrer);
    }
  }
  return behind;
}

/** Pages and manifests may hold the subresource integrity of a file whose references changed. */
function updateIntegrity(texts: Map<string, string>, updated: Map<string, string>) {
  const integrity = /(sha(?:256|384|512))-[\w+/]{43,86}={0,2}/g;
  const holders = [...updated].filter(([name]) => /\.(html?|json)$/i.test(name));
  const algorithms = holders.flatMap(([, text]) =>
    [...text.matchAll(integrity)].map((it) => it[1]),
  );
  const replacements = new Map<string, string>();
  for (const algorithm of new Set(algorithms.filter((it) => it !== undefined))) {
    const digest = (text: string) =>
      `${algorithm}-${createHash(algorithm).update(text, BYTES).digest("base64")}`;
    for (const [name, text] of texts)
      replacements.set(digest(text), digest(updated.get(name) ?? text));
  }
  for (const [name, text] of holders)
    updated.set(
      name,
      text.replace(integrity, (old) => replacements.get(old) ?? old),
    );
}

function write(folder: string, name: string, text: string) {
  const [file, bytes] = [path.join(folder, name), Buffer.from(text, BYTES)];
  fs.writeFileSync(file, bytes);
  for (const [extension, compress] of Object.entries(COMPRESSORS))
    if (fs.existsSync(file + extension)) fs.writeFileSync(file + extension, compress(bytes));
}
