// Runs in the browser: writes selectors that match a given element. Random selectors seldom
// single out what a script has just done, and these always do.

/** Attributes that hold code or addresses, which differ between the two copies of a page. */
const isCode = ({ name, value }) =>
  /^(on[a-z]+|src)$/.test(name) || (name === "href" && !value.startsWith("#"));

function attributeTest(random, { name, value }) {
  const quoted = (text) => `"${CSS.escape(text)}"`;
  const tests = [
    "",
    `=${quoted(value)}`,
    value && `^=${quoted(value.slice(0, 3))}`,
    value && `$=${quoted(value.slice(-3))}`,
  ];
  return `[${CSS.escape(name)}${random.pick(tests) ?? ""}]`;
}

function position(random, element) {
  const siblings = [...(element.parentNode?.children ?? [element])];
  const index = siblings.indexOf(element);
  return random.pick([
    `:nth-child(${index + 1})`,
    `:nth-last-child(${siblings.length - index})`,
    index === 0 ? ":first-child" : ":not(:first-child)",
    element.matches(":empty") ? ":empty" : ":not(:empty)",
    element.matches(":only-of-type") ? ":only-of-type" : ":not(:only-of-type)",
  ]);
}

/** Tests that the element passed as the page was written, and fails now. */
function losses(element, original) {
  if (!original) return [];
  const classes = [...original.classList].filter((name) => !element.classList.contains(name));
  const attributes = original.getAttributeNames().filter((name) => !element.hasAttribute(name));
  return [
    ...classes.map((name) => `:not(.${CSS.escape(name)})`),
    ...attributes.map((name) => `:not([${CSS.escape(name)}])`),
  ];
}

function compound(random, element, originals) {
  const tests = [
    ...[...element.classList]
      .map((name) => `.${CSS.escape(name)}`)
      .filter(() => random.chance(0.8)),
    element.getAttribute("id") &&
      random.chance(0.6) &&
      `#${CSS.escape(element.getAttribute("id"))}`,
    ...[...element.attributes]
      .filter(
        (attribute) =>
          !isCode(attribute) && random.chance(/^(class|id)$/.test(attribute.name) ? 0.1 : 0.6),
      )
      .map((attribute) => attributeTest(random, attribute)),
    ...losses(element, originals.get(element)).filter(() => random.chance(0.7)),
    random.chance(0.2) && position(random, element),
  ].filter(Boolean);
  return (
    (tests.length === 0 || random.chance(0.5) ? CSS.escape(element.localName) : "") + tests.join("")
  );
}

/** A selector that matches the element. `originals` maps elements to copies of them as written. */
export function describe(random, element, originals, steps = random.between(0, 3)) {
  let subject = compound(random, element, originals);
  const child = random.pick([...element.children]);
  if (random.chance(0.15)) {
    subject += child ? `:has(> ${compound(random, child, originals)})` : ":not(:has(*))";
  }
  const { parentElement: parent, previousElementSibling: previous } = element;
  if (steps === 0 || !parent) return subject;
  const [combinator, other] = random.pick([
    [" > ", parent],
    [" > ", parent],
    [" ", parent.parentElement ?? parent],
    previous && [" + ", previous],
    previous && [" ~ ", previous.previousElementSibling ?? previous],
  ]);
  return describe(random, other, originals, steps - 1) + combinator + subject;
}
