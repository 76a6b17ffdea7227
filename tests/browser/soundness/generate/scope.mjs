// What the generators of code know about the place that they write for.
import { elementsOf } from "./markup.mjs";

/** A JavaScript string literal that is also safe inside a `<script>` element. */
export const quote = (text) => JSON.stringify(text).replaceAll("</", "<\\/");

/** A statement that holds others. Shrinking may delete those, or put them in its place. */
export const block = (open, statements, close) => ({ open, statements, close });

export class Scope {
  /** Expressions for an element that the enclosing code provides, such as `this`. */
  elements = [];
  /** Whether `import` bindings are in reach. */
  inModule = false;
  /** How much deeper expressions and blocks may nest. */
  depth = 3;

  constructor(random, page) {
    this.random = random;
    this.page = page;
  }

  /** The major version of jQuery, or 0 without it. */
  get jquery() {
    return this.page.jquery;
  }

  /** The scope of a part of this code. */
  inner(changes = {}) {
    const depth = this.depth - 1;
    return Object.assign(new Scope(this.random, this.page), this, { depth }, changes);
  }

  /** The scope inside a `function`, where the outer `this` is out of reach. */
  inFunction(...elements) {
    return this.inner({ elements: [...this.elements.filter((it) => it !== "this"), ...elements] });
  }

  /** An identifier that the page does not use yet. */
  fresh(stem) {
    return `${stem}${++this.page.identifiers}`;
  }

  /** Adds a file to the site, and gives its name. */
  file(stem, extension, text) {
    const name = `${this.fresh(stem)}.${extension}`;
    this.page.files[name] = text;
    return name;
  }

  /** A random element of the page as written that passes the test, if there is one. */
  writtenElement(test = () => true) {
    return this.random.pick(this.page.children.flatMap(elementsOf).filter(test));
  }
}
