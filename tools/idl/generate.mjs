// Writes src/web/idl/members.rs from the Web IDL of every specification in @webref/idl.
// Run `npm ci && node generate.mjs` in this folder.
import fs from "node:fs";
import idl from "@webref/idl";

const OUTPUT = new URL("../../src/web/idl/members.rs", import.meta.url);
const TRAITS = ["NUMBER", "BOOLEAN", "STRING", "NODE", "LIST", "TOKENS", "WINDOW", "OBJECT", "ANY", "PROMISE",
  "METHOD", "PROPERTY", "WRITABLE", "CALLS_BACK", "KEEPS"];

const definitions = Object.values(await idl.parseAll()).flat();
const named = new Map();
for (const definition of definitions.filter(({ name }) => name))
  named.set(definition.name, [...(named.get(definition.name) ?? []), definition]);
const first = (name) => named.get(name)?.find(({ partial }) => !partial);
const mixinsOf = (name) => definitions.filter((it) => it.type === "includes" && it.target === name).map((it) => it.includes);
const membersOf = (name) => (named.get(name) ?? []).flatMap(({ members }) => members ?? []);
const descends = (name, base) => name === base || Boolean(first(name)?.inheritance && descends(first(name).inheritance, base));

/** The traits of a value of this type. Adds the values of its enums to `values`. */
function traitsOf(type, values = new Set()) {
  if (Array.isArray(type.idlType)) {
    const inner = type.idlType.flatMap((it) => traitsOf(it, values));
    if (type.union) return inner;
    if (type.generic === "Promise") return [...inner, "PROMISE"];
    return [...inner, inner.includes("NODE") ? "LIST" : "OBJECT"];
  }
  const name = type.idlType;
  const definition = first(name);
  if (definition?.type === "typedef") return traitsOf(definition.idlType, values);
  if (definition?.type === "enum") definition.values.forEach(({ value }) => values.add(value));
  if (definition?.type === "enum" || name === "undefined") return [];
  if (name === "boolean") return ["BOOLEAN"];
  if (name.endsWith("String") && !definition) return ["STRING"];
  if (/\b(byte|octet|short|long|float|double|bigint)$/.test(name)) return ["NUMBER"];
  if (name === "any" || name === "object" || definition?.type === "callback") return ["ANY"];
  if (name === "DOMTokenList") return ["TOKENS"];
  if (/^Window(Proxy)?$/.test(name)) return ["WINDOW"];
  if (name === "EventTarget") return ["NODE", "WINDOW", "OBJECT", "ANY"];
  if (descends(name, "Node")) return ["NODE"];
  if (descends(name, "NodeList") || /^HTML\w*Collection$/.test(name)) return ["LIST"];
  return ["OBJECT"];
}

/** Whether a value of this type may be, or hold, one of a type that `isWanted`. */
function holds(type, isWanted, seen = new Set()) {
  if (Array.isArray(type.idlType)) return type.idlType.some((it) => holds(it, isWanted, seen));
  const name = type.idlType;
  const definition = first(name);
  if (seen.has(name)) return false;
  seen.add(name);
  if (isWanted(name)) return true;
  if (definition?.type === "typedef") return holds(definition.idlType, isWanted, seen);
  if (definition?.type !== "dictionary") return false;
  const inherited = definition.inheritance && holds({ idlType: definition.inheritance }, isWanted, seen);
  return inherited || membersOf(name).some((member) => holds(member.idlType, isWanted, seen));
}

const isAny = (name) => name === "any" || name === "object";
const isCallback = (name) => name === "object" || first(name)?.type.startsWith("callback");

/** What the browser may do with values of these types. */
const usesOf = (types) => [["CALLS_BACK", isCallback], ["KEEPS", isAny]]
  .filter(([, isWanted]) => types.some((type) => holds(type, isWanted))).map(([trait]) => trait);

function note(table, name, traits, values = []) {
  if (!table.has(name)) table.set(name, { traits: new Set(), values: new Set(), attribute: "" });
  const row = table.get(name);
  traits.forEach((it) => row.traits.add(it));
  for (const value of values) row.values.add(value);
  return row;
}

function noteMember(table, member) {
  if (!member.name) return;
  const values = new Set();
  const traits = traitsOf(member.idlType, values);
  if (member.type === "operation") {
    note(table, member.name, [...traits, "METHOD", ...usesOf(member.arguments.map((it) => it.idlType))], values);
    return;
  }
  const extended = (prefix) => member.extAttrs.find(({ name }) => name.startsWith(prefix));
  const isWritable = member.type === "attribute" && (!member.readonly || extended("PutForwards"));
  const writing = isWritable ? ["WRITABLE", ...usesOf([member.idlType])] : [];
  const row = note(table, member.name, [...traits, "PROPERTY", ...writing], values);
  const reflected = member.extAttrs.find(({ name }) => name === "Reflect")?.rhs?.value;
  if (reflected) row.attribute = reflected.replaceAll('"', "");
}

/** The dictionaries that the browser hands to scripts. The others only ever go in. */
const handedOut = new Set();
function noteHandedOut(type) {
  if (Array.isArray(type?.idlType)) return type.idlType.forEach(noteHandedOut);
  const definition = first(type?.idlType);
  if (definition?.type === "typedef") return noteHandedOut(definition.idlType);
  if (definition?.type !== "dictionary" || handedOut.has(definition.name)) return;
  handedOut.add(definition.name);
  noteHandedOut({ idlType: definition.inheritance });
  membersOf(definition.name).forEach((member) => noteHandedOut(member.idlType));
}
for (const { type, members, arguments: parameters } of definitions)
  if (type !== "dictionary") (members ?? parameters ?? []).forEach(({ idlType }) => noteHandedOut(idlType));

const BASES = { NODE: "Node", EVENT: "Event", WINDOW: "Window" };
const tables = { NODE: new Map(), EVENT: new Map(), WINDOW: new Map(), OTHER: new Map() };
for (const [name, [{ type }]] of named) {
  if (type !== "interface" && type !== "namespace" && !handedOut.has(name)) continue;
  const table = tables[Object.keys(BASES).find((it) => descends(name, BASES[it])) ?? "OTHER"];
  const members = [name, ...mixinsOf(name)].flatMap(membersOf);
  members.forEach((member) => noteMember(table, member));
  const handlers = members.filter((it) => it.type === "attribute" && /^on[a-z]+$/.test(it.name));
  note(tables.EVENT, "type", [], handlers.map((it) => it.name.slice(2)));
}
for (const member of membersOf("EventTarget")) [tables.NODE, tables.WINDOW].forEach((it) => noteMember(it, member));

for (const [name, [{ type }]] of named) {
  if (!["interface", "namespace", "callback interface"].includes(type)) continue;
  const base = ["Node", "Event", "NodeList", "HTMLCollection", "DOMTokenList"].find((it) => descends(name, it));
  note((tables.INTERFACE ??= new Map()), name, ["OBJECT"]).attribute = base ?? "";
}

const quote = (text) => JSON.stringify(text);
const row = ([name, { traits, attribute, values }]) => {
  const bits = TRAITS.filter((it) => traits.has(it)).join("|");
  return `m(${quote(name)},${bits},${quote(attribute)},&[${[...values].sort().map(quote)}]),`;
};
const table = ([name, rows]) => {
  const sorted = [...rows].sort(([left], [right]) => (left < right ? -1 : 1));
  return `\n#[rustfmt::skip]\npub static ${name}_MEMBERS: &[Member] = &[\n${sorted.map(row).join("\n")}\n];\n`;
};
fs.writeFileSync(OUTPUT, "//! Generated by `tools/idl/generate.mjs`. Each table is sorted by name.\n\n"
  + `use super::member::{Member, m, traits::*};\n${Object.entries(tables).map(table).join("")}`);
