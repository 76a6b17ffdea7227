// Small runtimes in the manner of today's frameworks. Like the library, each goes into the page
// only if its name is used. No pruner can know them, so they test the analysis and not its tables.

const CLASS_HELPERS = {
  classesOf: `function classesOf(value) {
  if (Array.isArray(value)) return value.map(classesOf).filter(Boolean).join(' ');
  if (value && typeof value === 'object') return Object.keys(value).filter((key) => value[key]).join(' ');
  return value || '';
}`,
  joinClasses: `function joinClasses() {
  for (var all = '', index = 0; index < arguments.length; index++) {
    var part = arguments[index], text = '';
    if (typeof part === 'string') text = part;
    else if (Array.isArray(part)) text = joinClasses.apply(null, part);
    else for (var key in part) if (part[key]) text += (text && ' ') + key;
    if (text) all += (all && ' ') + text;
  }
  return all;
}`,
  uiSettings:
    "var uiSettings = { prefix: 'ui', separator: '-', marks: { part: '__', state: '--' } };",
  namespaced: `function namespaced(block, settings = uiSettings) {
  const base = settings.prefix + settings.separator + block;
  return {
    part: (name) => base + settings.marks.part + name,
    state: (name) => \`\${base}\${settings.marks.state}\${name}\`,
  };
}`,
  joinParts: "function joinParts(...parts) { return parts.filter(Boolean).join('-'); }",
  prefixer:
    "function prefixer(start) { return (rest) => (rest ? ''.concat(start, '-').concat(rest) : start); }",
  hyphenate:
    "function hyphenate(name) { return name.replace(/\\B([A-Z])/g, '-$1').toLowerCase(); }",
  capitalise: "function capitalise(word) { return word[0].toUpperCase() + word.slice(1); }",
  withVariants: `function withVariants({ base, variants, defaults }) {
  return (chosen) => Object.keys(variants).reduce(
    (name, key) => name + variants[key][chosen?.[key] ?? defaults[key]], base);
}`,
  runTransition: `function runTransition(element, { name = 'fade', phase }) {
  const [from, active, to] = ['from', 'active', 'to'].map((step) => \`\${name}-\${phase}-\${step}\`);
  element.classList.add(from, active);
  setTimeout(() => element.classList.replace(from, to));
}`,
};

const VIRTUAL_NODES = {
  createNode: `function createNode(type, props, ...children) {
  return { type, props: { ...props, children } };
}`,
  jsxNode: `function jsxNode(type, config) {
  var props = {};
  for (var key in config) if (key !== 'key') props[key] = config[key];
  return { type: type, props: props };
}`,
  expandNode: `function expandNode(vnode, app) {
  if (Array.isArray(vnode)) return vnode.flatMap((child) => expandNode(child, app));
  if (!vnode) return [];
  if (typeof vnode === 'string') return [{ text: vnode }];
  const { type, props } = vnode;
  if (typeof type === 'string') return [{ tag: type, props, below: expandNode(props.children, app) }];
  if (type.prototype?.render) return expandNode(new type(props).render(app), app);
  if (typeof type === 'function') return expandNode(type({ ...type.defaultProps, ...props }, app), app);
  const instance = Object.create(props);
  for (const key in type.props) instance[key] ??= type.props[key].default;
  return expandNode(type.render.call(instance, app), app);
}`,
  applyProp: `function applyProp(element, key, value) {
  if (key === 'children') return;
  if (key === 'class' || key === 'className') element.setAttribute('class', classesOf(value));
  else if (key === 'ref') value?.(element);
  else if (key === 'rawHtml') element.innerHTML = value?.html ?? '';
  else if (/^on[A-Z]/.test(key)) element[key.toLowerCase()] = value;
  else if (value == null || value === false) element.removeAttribute(key);
  else if (key in element) element[key] = value || true;
  else element.setAttribute(key, value);
}`,
  patchNodes: `function patchNodes(parent, before, after) {
  after.forEach((next, index) => {
    const last = before[index];
    const same = last && next.tag && last.tag === next.tag;
    next.dom = same ? last.dom : next.tag ? document.createElement(next.tag) : new Text(next.text);
    if (!same) last ? last.dom.replaceWith(next.dom) : parent.insertBefore(next.dom, null);
    if (!next.tag) return;
    for (const key in { ...(same && last.props), ...next.props }) applyProp(next.dom, key, next.props[key]);
    patchNodes(next.dom, same ? last.below : [], next.below);
  });
  before.slice(after.length).forEach(({ dom }) => dom.remove());
}`,
  mountApp: `function mountApp(root, host, state) {
  let shown = [];
  const app = {
    state,
    update(changes) {
      app.state = Object.assign({}, app.state, changes);
      patchNodes(host, shown, (shown = expandNode(root, app)));
    },
  };
  app.update();
}`,
};

const COMPILED_TEMPLATES = {
  fromTemplate: `function fromTemplate(html) {
  let first;
  return () => {
    if (!first) {
      const holder = document.createElement('template');
      holder.innerHTML = html;
      first = holder.content.firstChild;
    }
    return first.cloneNode(true);
  };
}`,
  runningEffect: "var runningEffect;",
  trackEffect:
    "function trackEffect(run) { runningEffect = run; run(); runningEffect = undefined; }",
  createCell: `function createCell(value) {
  const readers = new Set();
  const read = () => (runningEffect && readers.add(runningEffect), value);
  return [read, (next) => { value = next; readers.forEach((reader) => reader()); }];
}`,
  domOps: `var domOps = {
  make: (tag) => document.createElement(tag),
  put: (parent, child, anchor) => parent.insertBefore(child, anchor || null),
  attr: (node, name, value) => (value == null ? node.removeAttribute(name) : node.setAttribute(name, value)),
  flag: (node, name, on) => node.classList[on ? 'add' : 'remove'](name),
};`,
};

const DIRECTIVES = {
  evaluateIn: `function evaluateIn(data, code, element) {
  return new Function('$data', '$el', 'with ($data) { return (' + code + ') }')(data, element);
}`,
  startDirectives: `function startDirectives({ scope, bind, on }) {
  for (const root of document.querySelectorAll('[' + scope + ']')) {
    const bindings = [];
    const data = new Proxy(evaluateIn({}, root.getAttribute(scope), root), {
      set(target, key, value) { target[key] = value; bindings.forEach((run) => run()); return true; },
    });
    for (const element of [root, ...root.querySelectorAll('*')]) {
      const written = element.getAttribute('class');
      for (const { name, value } of [...element.attributes]) {
        const run = () => evaluateIn(data, value, element);
        if (name.startsWith(on)) element.addEventListener(name.slice(on.length), run);
        if (!name.startsWith(bind)) continue;
        const key = name.slice(bind.length);
        bindings.push(() => element.setAttribute(key, key === 'class' ? classesOf([written, run()]) : run()));
      }
    }
    bindings.forEach((run) => run());
  }
}`,
};

export const RUNTIME = { ...CLASS_HELPERS, ...VIRTUAL_NODES, ...COMPILED_TEMPLATES, ...DIRECTIVES };
