// Makes a failing page as small as it can be while it still fails.

/** The lists whose items may go. */
const SHRINKABLE = ["scripts", "statements", "children", "attributes", "rules"];

/** Copies of a value with one item of one list deleted or replaced by its contents, outer first. */
function* smaller(value, key) {
  if (typeof value !== "object" || value === null) return;
  if (Array.isArray(value) && SHRINKABLE.includes(key)) {
    for (const [index, item] of value.entries()) {
      yield value.toSpliced(index, 1);
      if (item[key]?.length > 0) yield value.toSpliced(index, 1, ...item[key]);
    }
  }
  for (const [innerKey, inner] of Object.entries(value)) {
    for (const variant of smaller(inner, innerKey)) {
      yield Array.isArray(value)
        ? value.with(Number(innerKey), variant)
        : { ...value, [innerKey]: variant };
    }
  }
}

function variants(page) {
  const { scripts, children, rules } = page;
  const parts = [...smaller({ scripts, children, rules })].map((part) => ({ ...page, ...part }));
  const plainer = [
    page.minifier && { ...page, minifier: false },
    page.quirks && { ...page, quirks: false },
    page.jquery > 0 && { ...page, jquery: 0 },
  ];
  return [...parts, ...plainer.filter(Boolean)];
}

export async function shrink(page, stillFails) {
  let shrank = true;
  while (shrank) {
    shrank = false;
    // After a success the same position holds the next candidate, so the pass goes on from there.
    let candidates = variants(page);
    for (let index = 0; index < candidates.length;) {
      if (await stillFails(candidates[index])) {
        page = candidates[index];
        candidates = variants(page);
        shrank = true;
      } else {
        index++;
      }
    }
  }
  return page;
}
