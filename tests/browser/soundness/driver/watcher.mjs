// Runs in the browser: tests a page's selectors whenever its document may have changed.
import { Random } from "../random.mjs";
import { describe } from "./describe.mjs";

/** Past these, a page is growing without end or calling itself, and is stopped. */
const MOST_ELEMENTS = 250;
const MOST_STATEMENTS = 300;

const MOST_DESCRIBED = 40;
const DESCRIBED_PER_CHANGE = 6;

export class Watcher {
  /** The queries that matched before any script ran, and those that matched only later. */
  atLoad = [];
  later = [];
  /** Selectors written from the changed document, which did not match at load. */
  described = new Set();
  statements = 0;
  threw = 0;

  #pending;
  #random;
  #written;
  #originals = new WeakMap();
  #situations = new WeakMap();
  #lastMarkup;

  /** Without a `seed`, no selectors are described. */
  constructor(queries, seed) {
    this.#pending = queries;
    this.#random = seed === undefined ? undefined : new Random(seed);
  }

  /** Throws if the statement should not run. */
  beforeStatement(document) {
    this.look(document);
    if (this.isSpent(document)) throw new RangeError("the page was stopped");
    this.statements++;
  }

  isSpent(document) {
    return this.statements >= MOST_STATEMENTS || document.all.length > MOST_ELEMENTS;
  }

  look(document) {
    const markup = document.documentElement?.outerHTML;
    if (markup === this.#lastMarkup) return;
    this.#lastMarkup = markup;
    const isFirst = !this.#written;
    this.#pending = this.#pending.filter((query) => {
      if (!document.querySelector(query)) return true;
      (isFirst ? this.atLoad : this.later).push(query);
      return false;
    });
    if (isFirst) {
      this.#written = document.cloneNode(true);
      const copies = this.#written.querySelectorAll("*");
      document
        .querySelectorAll("*")
        .forEach((element, index) => this.#originals.set(element, copies[index]));
    }
    if (this.#random && this.described.size < MOST_DESCRIBED) {
      const changed = this.#changedElements(document);
      if (!isFirst) this.#describeSome(changed);
    }
  }

  /** The elements whose attributes, ancestors, place or number of children are new. */
  #changedElements(document) {
    const paths = new Map();
    return [...document.querySelectorAll("*")].filter((element) => {
      const attributes = [...element.attributes].map(
        ({ name, value }) => name + value.slice(0, 60),
      );
      paths.set(element, `${paths.get(element.parentNode)}>${element.localName}${attributes}`);
      const previous = paths.get(element.previousElementSibling);
      const situation = `${paths.get(element)}|${previous}|${element.childNodes.length}`;
      const changed = this.#situations.get(element) !== situation;
      this.#situations.set(element, situation);
      return changed;
    });
  }

  #describeSome(changed) {
    const enough = this.described.size + DESCRIBED_PER_CHANGE;
    for (let tries = changed.length > 0 ? 4 * DESCRIBED_PER_CHANGE : 0; tries > 0; tries--) {
      const element = this.#random.pick(changed);
      const query = describe(this.#random, element, this.#originals);
      if (element.matches(query) && !this.#written.querySelector(query)) this.described.add(query);
      if (this.described.size === enough) return;
    }
  }
}
