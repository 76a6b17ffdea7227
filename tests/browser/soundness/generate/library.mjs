// Helpers that a page's scripts may call. Each is called from several places, as real ones are,
// and goes into the page only if its name is used.

export const LIBRARY = {
  keptNode: "var keptNode = document.createElement('h2');",
  keptSet: "var keptSet = jQuery();",
  keptName: "var keptName = 'note';",
  registry: "var registry = {};",
  identity: "function identity(value) { return value; }",
  secondArgument: "function secondArgument() { return arguments[1]; }",
  remember: "function remember(value) { return function () { return value; }; }",
  relay: "function relay(value, callback) { return callback(value); }",
  countDown: "function countDown(n, value) { return n ? countDown(n - 1, value) : value; }",
  yieldOnce: "function* yieldOnce(value) { yield value; }",
  Holder: `function Holder(value) { this.held = value; }
Holder.prototype.take = function () { return this.held; };`,
  Parcel: `class Parcel {
  #inside;
  constructor(value) { this.#inside = value; }
  static of(value) { return new this(value); }
  get content() { return this.#inside; }
  set content(value) { this.#inside = value; }
  unpack() { return this.content; }
}`,
  Crate: `class Crate extends Parcel {
  constructor(label, value) { super(value); this.label = label; }
  unpack() { return super.unpack(); }
}`,
  Widget: `class Widget {
  static defaults = { className: 'is-on' };
  constructor(element, options) {
    this.element = element;
    this.options = { ...Widget.defaults, ...options };
  }
  show() { this.element.classList.add(this.options.className); }
}`,
  giveClass: "function giveClass(element, name) { element.className += ' ' + name; }",
  buildElement: `function buildElement(tag, properties, ...children) {
  var element = Object.assign(document.createElement(tag), properties);
  children.forEach((child) => element.appendChild(child));
  return element;
}`,
  fillIn: `function fillIn(template, data) {
  return template.replace(/\\{\\{(\\w+)\\}\\}/g, function (all, key) { return data[key]; });
}`,
  emitter: `var emitter = {
  listeners: {},
  on(type, listener) { (this.listeners[type] = this.listeners[type] || []).push(listener); },
  emit(type, ...values) { for (const listener of this.listeners[type]) listener.apply(this, values); },
};`,
  decorate: `(function ($) {
  $.fn.decorate = function (options) {
    var settings = $.extend({}, $.fn.decorate.defaults, options);
    return this.each(function () { $(this).addClass(settings.prefix + settings.state); });
  };
  $.fn.decorate.defaults = { prefix: 'is-', state: 'on' };
})(jQuery);`,
  framed: `jQuery.fn.extend({
  framed: function (name) { return this.wrap('<div class="' + name + '"></div>').parent(); },
});`,
};
