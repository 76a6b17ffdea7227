// These functions are sent to the browser as text, so each stands alone.

/**
 * From when the document is parsed, tests selectors after each change. `tests` has them by
 * stylesheet, and those of a stylesheet count only while the page has it.
 */
export function watchSelectors(tests) {
  const matched = {};
  const withImports = (sheet) => [
    sheet,
    ...[...sheet.cssRules].flatMap((rule) => (rule.styleSheet ? withImports(rule.styleSheet) : [])),
  ];
  const paths = new WeakMap();
  const pathsOf = (sheet) => {
    if (!sheet.href?.startsWith(location.origin)) return [];
    const path = ({ href }) => decodeURI(new URL(href).pathname.slice(1));
    if (!paths.has(sheet)) paths.set(sheet, withImports(sheet).map(path));
    return paths.get(sheet);
  };
  const matches = (query) => {
    try {
      return document.querySelector(query) !== null;
    } catch {
      return false;
    }
  };
  function look() {
    const present = new Set(
      [...document.querySelectorAll("[class]")].flatMap((it) => [...it.classList]),
    );
    for (const sheet of [...document.styleSheets].flatMap(pathsOf).filter((path) => tests[path])) {
      matched[sheet] ??= [];
      tests[sheet] = tests[sheet].filter(({ text, query, classes }) => {
        const found = classes.every((name) => present.has(name)) && matches(query);
        if (found) matched[sheet].push(text);
        return !found;
      });
    }
    return matched;
  }
  window.lookForMatches = look;
  const start = () => {
    look();
    // Animations write `style` on every frame, and few selectors test it.
    const onChange = (changes) => changes.some((it) => it.attributeName !== "style") && look();
    new MutationObserver(onChange).observe(document, {
      attributes: true,
      childList: true,
      subtree: true,
    });
  };
  document.addEventListener("readystatechange", start, { once: true });
}

/** Scrolls, then works up to `actions` controls, those that have just appeared first. */
export async function workControls({ actions, typed }) {
  const CONTROLS =
    "a, button, input, textarea, select, summary, label, th, [role], [tabindex], [class*=dot], [class*=next]";
  const TEXT_FIELDS = "textarea, input:is(:not([type]), [type=text], [type=search], [type=email])";
  const MOST_OF_A_KIND = 4;
  const wait = (ms) => new Promise((resume) => setTimeout(resume, ms));
  const fire = (target, Type, names, more) => {
    const init = { bubbles: true, cancelable: true, composed: true, view: window, ...more };
    for (const name of names.split(" ")) target.dispatchEvent(new Type(name, init));
  };
  const press = (target, key, keyCode) =>
    fire(target, KeyboardEvent, "keydown keypress keyup", { key, keyCode, which: keyCode });

  // Leaving would end the visit. Moving within the document is part of it.
  navigation.addEventListener("navigate", (event) => {
    if (!event.destination.sameDocument) event.preventDefault();
  });
  for (const screens of [1, 3, 100, 0]) {
    scrollTo(0, screens * innerHeight);
    await wait(150);
  }

  const [known, uses] = [new WeakSet(), new Map()];
  let stack = [];
  for (let action = 0, rounds = 0; action < actions; action++) {
    const visible = [...document.querySelectorAll(CONTROLS)].filter((it) => it.checkVisibility());
    const fresh = visible.filter((control) => !known.has(control));
    fresh.forEach((control) => known.add(control));
    const kind = (control) =>
      `${control.localName} ${control.getAttribute("class")} ${control.parentElement.className}`;
    const isDue = (control) =>
      control.isConnected && (uses.get(kind(control)) ?? 0) < MOST_OF_A_KIND;
    stack = [...fresh, ...stack].filter(isDue);
    const control = stack.shift();
    if (!control) {
      // A second round finds each control in the state that the first left.
      if (rounds++ > 0) break;
      press(document.activeElement, "Escape", 27);
      uses.clear();
      stack = visible.reverse();
      continue;
    }
    uses.set(kind(control), (uses.get(kind(control)) ?? 0) + 1);
    fire(control, PointerEvent, "pointerover pointerenter mouseover mouseenter", {
      pointerType: "mouse",
    });
    control.focus?.();
    // A tooltip opens only after a while.
    if (!control.matches("a[href]")) await wait(300);
    fire(control, PointerEvent, "pointerdown mousedown pointerup mouseup click dblclick");
    if (control.matches(TEXT_FIELDS)) {
      document.execCommand("insertText", false, typed);
      press(control, "e", 69);
      await wait(400);
      fire(control, Event, "change");
      press(control, "Enter", 13);
    }
    await wait(control.matches("a[href]:not([href^='#'])") ? 20 : 200);
    window.lookForMatches();
    fire(control, PointerEvent, "pointerout pointerleave mouseout mouseleave", {
      pointerType: "mouse",
    });
  }
  await wait(1000);
  return window.lookForMatches();
}
