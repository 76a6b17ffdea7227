import "@primer/css/dist/primer.css";
import { render } from "preact";
import { lazy, Suspense } from "preact/compat";
import { useReducer, useState } from "preact/hooks";
import styles from "./ticket.module.css";

const History = lazy(() => import("./History.jsx"));

const TICKETS = [
  { name: "Toaster", priority: "urgent", trade: "accent" },
  { name: "Deckchair", priority: "routine", trade: "done" },
];

const classes = (...names) => names.filter(Boolean).join(" ");
const variant = (block, name) => classes(block, name && `${block}--${name}`);

function reduce(tickets, { add, mend }) {
  if (add) return [...tickets, { name: add, priority: "routine", trade: "secondary" }];
  return tickets.map((ticket) => (ticket === mend ? { ...ticket, mended: true } : ticket));
}

const Button = ({ as: Tag = "button", kind, ...props }) => (
  <Tag class={classes("btn btn-sm", kind && "btn-" + kind)} {...props} />
);

const Ticket = ({ ticket, dispatch }) => (
  <li class={classes("Box-row d-flex", styles[ticket.priority], ticket.mended && styles.mended)}>
    <span class={`flex-auto ${styles.name}`}>{ticket.name}</span>
    <span class={variant("Label", ticket.trade)}>{ticket.priority}</span>
    <span class={variant("State", ticket.mended ? "merged" : "open")}>State</span>
    <Button kind="outline" disabled={ticket.mended} onClick={() => dispatch({ mend: ticket })}>
      Mend
    </Button>
  </li>
);

function Queue({ tickets, dispatch }) {
  const [draft, setDraft] = useState("");
  const [outcome, setOutcome] = useState();
  const add = () => {
    setOutcome(draft ? "success" : "error");
    if (draft) dispatch({ add: draft });
  };
  return (
    <div class="Box Box--condensed">
      <div class="Box-header">
        <h2 class="Box-title">
          Waiting <span class="Counter">{tickets.length}</span>
        </h2>
      </div>
      {outcome && <div class={`flash flash-full flash-${outcome}`}>{outcome}</div>}
      <ul>
        {tickets.map((ticket) => (
          <Ticket ticket={ticket} dispatch={dispatch} />
        ))}
      </ul>
      <div class={classes("Box-footer form-group", outcome === "error" && "errored")}>
        <Button kind="primary" onClick={add}>
          Add
        </Button>
        <input class="form-control input-sm" onInput={(event) => setDraft(event.target.value)} />
        <details class="dropdown details-reset details-overlay d-inline-block">
          <Button as="summary">
            More
            <div class="dropdown-caret" />
          </Button>
          <ul class="dropdown-menu dropdown-menu-se">
            <li>
              <a class="dropdown-item" onClick={add}>
                Add another
              </a>
            </li>
          </ul>
        </details>
      </div>
    </div>
  );
}

function App() {
  const [tickets, dispatch] = useReducer(reduce, TICKETS);
  const [tab, setTab] = useState("Queue");
  const View = tab === "Queue" ? Queue : History;
  return (
    <main class="container-md p-3">
      <div class="Subhead">
        <h1 class="Subhead-heading">Repair café</h1>
      </div>
      <Suspense fallback={<span class="AnimatedEllipsis" />}>
        <View tickets={tickets} dispatch={dispatch} />
      </Suspense>
      <nav class="UnderlineNav">
        <div class="UnderlineNav-body" role="tablist">
          {["Queue", "History"].map((name) => (
            <button
              class="UnderlineNav-item"
              role="tab"
              aria-selected={tab === name}
              onClick={() => setTab(name)}
            >
              {name}
            </button>
          ))}
        </div>
      </nav>
    </main>
  );
}

render(<App />, document.getElementById("app"));
