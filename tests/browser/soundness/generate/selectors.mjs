// Random selectors of Level 4, and the rules that hold them.
import * as names from "./names.mjs";

const COMBINATORS = [" ", " ", " > ", " > ", " + ", " ~ "];
const FORMULAS = ["1", "2", "3", "odd", "even", "2n+3", "-n+2", "n+4"];
const STRUCTURAL = [
  ":first-child",
  ":last-child",
  ":only-child",
  ":first-of-type",
  ":last-of-type",
  ":only-of-type",
  ":empty",
  ":root",
];
const STATES = [":checked", ":disabled", ":enabled", ":any-link", ":lang(fr)", "[open]", "[style]"];

function attributeTest(random) {
  const [name, value] = random.chance(0.3)
    ? ["class", names.anyClass(random)]
    : names.attribute(random);
  return random.pick([
    `[${name}]`,
    `[${name}="${value}"]`,
    `[${name}="${value.toUpperCase()}" i]`,
    `[${name}~="${value.split(" ")[0]}"]`,
    `[${name}|="${value.split("-")[0]}"]`,
    `[${name}^="${value.slice(0, 2)}"]`,
    `[${name}$="${value.slice(-2)}"]`,
    `[${name}*="${value.slice(1, 4)}"]`,
  ]);
}

function classTest(random) {
  const name = random.chance(0.08) ? random.pick(names.UNUSED_CLASSES) : names.anyClass(random);
  if (random.chance(0.04)) return `.${name.toUpperCase()}`;
  if (random.chance(0.04)) return `.\\${name.charCodeAt(0).toString(16)} ${name.slice(1)}`;
  return `.${name}`;
}

/** `scope.depth` limits nesting, and `scope.inHas` says that `:has` would be invalid. */
function functional(random, scope) {
  const inner = { ...scope, depth: scope.depth - 1 };
  const list = () => random.several(1, 2, () => complex(random, inner)).join(", ");
  const relative = () =>
    random.pick(["", "> ", "+ ", "~ "]) + complex(random, { ...inner, inHas: true });
  return random.either(
    () => `:not(${compound(random, inner)})`,
    () => `:not(${list()})`,
    () => `:${random.pick(["is", "where"])}(${list()})`,
    () => `:nth-child(${random.pick(FORMULAS)} of ${compound(random, inner)})`,
    !scope.inHas && (() => `:has(${relative()})`),
    !scope.inHas && (() => `:not(:has(${relative()}))`),
  );
}

function simple(random, scope) {
  if (random.chance(0.5)) return classTest(random);
  if (scope.depth > 0 && random.chance(0.4)) return functional(random, scope);
  const nth = random.pick(["child", "last-child", "of-type", "last-of-type"]);
  return random.either(
    () => `#${random.pick([...names.WRITTEN_IDS, ...names.SCRIPTED_IDS])}`,
    () => attributeTest(random),
    () => attributeTest(random),
    () => random.pick(STRUCTURAL),
    () => `:nth-${nth}(${random.pick(FORMULAS)})`,
    () => random.pick(STATES),
  );
}

function compound(random, scope) {
  if (random.chance(0.7)) return random.several(1, 2, () => simple(random, scope)).join("");
  const tag = random.pick(random.chance(0.8) ? names.TAGS : [...names.RARE_TAGS, "*", "DIV"]);
  return tag + random.several(0, 1, () => simple(random, scope)).join("");
}

function complex(random, scope) {
  let text = compound(random, scope);
  for (let more = random.pick([0, 0, 0, 1, 1, 2]); more > 0; more--) {
    text += random.pick(COMBINATORS) + compound(random, scope);
  }
  return text;
}

/** A rule: `before` and `after` surround its declarations, and it applies where `query` matches. */
export function plainRule(query) {
  return { before: `${query} {`, after: "}", query };
}

export function randomRule(random) {
  const query = complex(random, { depth: 2 });
  if (random.chance(0.75)) return plainRule(query);
  const within = (prelude, selector, matching) => ({
    before: `${prelude} { ${selector} {`,
    after: "} }",
    query: matching,
  });
  const inner = compound(random, { depth: 0 });
  const combinator = random.pick(COMBINATORS);
  const condition = [
    "@media (min-width: 1px)",
    "@supports (color: red)",
    "@layer base",
    "@container (width > 0)",
  ];
  return random.either(
    () => within(random.pick(condition), query, query),
    () => within(query, `&${combinator}${inner}`, `:is(${query})${combinator}${inner}`),
    () => within(query, `${inner} &`, `${inner} :is(${query})`),
    () => within(query, `${inner}:not(&)`, `${inner}:not(${query})`),
    () => within(`@scope (${query})`, inner, `:is(${query}) ${inner}`),
    () => ({ ...plainRule(query + random.pick(["::before", ":hover", ":not(:focus)"])), query }),
  );
}
