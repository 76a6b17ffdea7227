// The names that pages, scripts and selectors share. The pools are small so that they collide.

export const TAGS = ["div", "span", "p", "ul", "li", "a", "button", "section", "b"];
/** Tags that only special markup or a script makes. */
export const RARE_TAGS = ["em", "h2", "tr", "td", "tbody", "option", "input", "svg", "circle"];

/** Classes that the page may be written with. */
export const WRITTEN_CLASSES = ["box", "item", "menu", "card", "note", "nav-item"];
/** Classes that only a script gives. */
export const SCRIPTED_CLASSES = [
  "active",
  "open",
  "is-on",
  "is-off",
  "nav-open",
  "col-2",
  "darkMode",
];
/** Classes that no script means to give. */
export const UNUSED_CLASSES = ["ghost", "is-gone", "col-9", "btn-ghost", "ui-panel--gone"];

/** The parts that helpers join into a class. */
export const BLOCKS = ["btn", "panel", "tabs"];
export const MODIFIERS = ["primary", "wide", "busy", "calm"];

export const WRITTEN_IDS = ["main", "side", "top"];
export const SCRIPTED_IDS = ["fresh", "tab-1"];

export const ATTRIBUTES = {
  "data-state": ["on", "off", "is-on"],
  "data-next-class": ["active", "nav-open", "col-2"],
  "aria-expanded": ["true", "false"],
  role: ["tab", "dialog"],
  title: ["Open menu", "close"],
  lang: ["en-GB", "fr"],
  hidden: [""],
};

/** An attribute's name and one of its values. */
export function attribute(random) {
  const name = random.pick(Object.keys(ATTRIBUTES));
  return [name, random.pick(ATTRIBUTES[name])];
}

export function anyClass(random) {
  return random.pick(random.chance(0.5) ? WRITTEN_CLASSES : SCRIPTED_CLASSES);
}

/** What a script means to add. */
export function newClass(random) {
  return random.pick(random.chance(0.15) ? WRITTEN_CLASSES : SCRIPTED_CLASSES);
}
