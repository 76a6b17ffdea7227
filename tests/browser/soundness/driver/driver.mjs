// Runs in the browser: loads each page in a frame, works it like a user, and reports what matched.
// A frame costs far less than a tab.
import { Watcher } from "./watcher.mjs";

const EVENTS = ["mouseover", "click"];
/** Enough turns of the event loop for timers that start timers. */
const SETTLING_TURNS = 3;
/** For the scripts that wait for a file or for the next frame. */
const SLOW_WAIT_MS = 40;

const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

async function settle(slow) {
  for (let turn = 0; turn < SETTLING_TURNS; turn++) await pause(0);
  if (slow) await pause(SLOW_WAIT_MS);
}

function fireEvents(document, watcher) {
  // A followed link would unload the page.
  document.defaultView.addEventListener(
    "click",
    (event) => {
      if (event.target.closest?.("a[href^='#']")) event.preventDefault();
    },
    true,
  );
  const { MouseEvent } = document.defaultView;
  for (const element of document.querySelectorAll("body *")) {
    for (const type of EVENTS) {
      if (watcher.isSpent(document)) return;
      element.dispatchEvent(new MouseEvent(type, { bubbles: true, cancelable: true }));
    }
    watcher.look(document);
  }
}

window.observe = async ({ url, queries, seed, slow }) => {
  // A selector that the browser rejects is a fault of the generator, and must not pass unseen.
  queries.forEach((query) => document.querySelector(query));
  const watcher = new Watcher(queries, seed);
  const frame = Object.assign(document.createElement("iframe"), { src: url, watcher });
  const loaded = new Promise((resume) => frame.addEventListener("load", resume));
  document.body.append(frame);
  await loaded;
  const page = frame.contentDocument;
  watcher.look(page);
  await settle(slow);
  fireEvents(page, watcher);
  await settle(slow);
  watcher.look(page);
  frame.remove();
  const { atLoad, later, described, statements, threw } = watcher;
  return { atLoad, later, described: [...described], statements, threw };
};
