// A seeded source of choices. It runs in Node and in the browser.

export class Random {
  #state;

  constructor(seed) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** A number from 0 up to 1: a Weyl sequence, put through an integer hash. */
  fraction() {
    this.#state = (this.#state + 0x7f4a7c15) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** A whole number, with both ends included. */
  between(low, high) {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  /** One of the items. Those that are `false` or missing are left out, so `test && item` works. */
  pick(items) {
    const present = items.filter((item) => item !== false && item !== undefined && item !== null);
    return present[this.between(0, present.length - 1)];
  }

  /** Calls one of the functions. */
  either(...makers) {
    return this.pick(makers)();
  }

  /** From `low` to `high` results of `make`. */
  several(low, high, make) {
    return Array.from({ length: this.between(low, high) }, () => make());
  }
}
