import "fomantic-ui-css/semantic.css";
import { createSignal, For, Show } from "solid-js";
import { createStore } from "solid-js/store";
import { Dynamic, Portal, render } from "solid-js/web";

const COLOURS = { sailing: "green", delayed: "orange", cancelled: "red" };
const [crossings, setCrossings] = createStore([
  { to: "North Quay", at: "08:10", status: "sailing" },
  { to: "Seal Island", at: "09:45", status: "delayed" },
  { to: "The Point", at: "11:00", status: "cancelled" },
]);
const [booking, setBooking] = createSignal();

const Button = (props) => (
  <button
    class={`ui ${props.size ?? "small"} ${props.look ?? "basic"} button`}
    onClick={props.onClick}
  >
    <Show when={props.icon}>
      <i class={props.icon + " icon"} />
    </Show>
    {props.children}
  </button>
);

const Timetable = () => (
  <table class="ui celled striped table">
    <thead>
      <tr>
        <th>To</th>
        <th>Leaves</th>
        <th>Status</th>
        <th />
      </tr>
    </thead>
    <tbody>
      <For each={crossings}>
        {(crossing, index) => (
          <tr classList={{ negative: crossing.status === "cancelled", active: crossing.booked }}>
            <td>{crossing.to}</td>
            <td class="right aligned">{crossing.at}</td>
            <td>
              <span class={`ui ${COLOURS[crossing.status]} label`}>{crossing.status}</span>
            </td>
            <td>
              <Button icon="ship" onClick={() => setBooking({ index: index() })}>
                Book
              </Button>
            </td>
          </tr>
        )}
      </For>
    </tbody>
  </table>
);

function Questions() {
  const [open, setOpen] = createSignal();
  return (
    <div class="ui styled fluid accordion">
      <For each={["Dogs", "Bicycles"]}>
        {(topic) => (
          <>
            <a class="title" classList={{ active: open() === topic }} onClick={[setOpen, topic]}>
              <i class="dropdown icon" />
              {topic}
            </a>
            <div class="content" classList={{ active: open() === topic }}>
              <p>They travel free.</p>
            </div>
          </>
        )}
      </For>
    </div>
  );
}

function Booking() {
  const [name, setName] = createSignal("");
  const [tried, setTried] = createSignal(false);
  const wrong = () => tried() && !name();
  const confirm = () => {
    setTried(true);
    if (wrong()) return;
    setCrossings(booking().index, "booked", true);
    setBooking();
  };
  return (
    <div class="ui active page dimmer">
      <div class="ui active tiny modal">
        <div class="header">Book a seat</div>
        <div class="content">
          <div class="ui form" classList={{ error: wrong() }}>
            <Button look="primary" onClick={confirm}>
              Confirm
            </Button>
            <div class={["required field", wrong() && "error"].filter(Boolean).join(" ")}>
              <label>Name</label>
              <input type="text" onInput={(event) => setName(event.target.value)} />
            </div>
            <div class="ui error message">A name is needed.</div>
          </div>
        </div>
        <div class="actions">
          <Button size="mini" look="positive" onClick={confirm}>
            Done
          </Button>
        </div>
      </div>
    </div>
  );
}

function App() {
  const views = { Timetable, Questions };
  const [view, setView] = createSignal("Timetable");
  return (
    <main class="ui container">
      <h1 class="ui dividing header">
        Ferries<div class="sub header">Winter service</div>
      </h1>
      <div class="ui top attached segment">
        <Dynamic component={views[view()]} />
      </div>
      <nav class="ui bottom attached tabular menu">
        <For each={Object.keys(views)}>
          {(name) => (
            <a class="item" classList={{ active: view() === name }} onClick={[setView, name]}>
              {name}
            </a>
          )}
        </For>
      </nav>
      <Show when={booking()}>
        <Portal>
          <Booking />
        </Portal>
      </Show>
    </main>
  );
}

render(App, document.getElementById("app"));
