import { lazy, Suspense, useState } from "react";
import { createRoot } from "react-dom/client";
import "./shop.css";

const Basket = lazy(() => import("./basket.jsx"));

function Badge({ tone, children }) {
  return <span className={`badge badge-${tone}`}>{children}</span>;
}

function Shop() {
  const [isOpen, setOpen] = useState(false);
  const [tone, setTone] = useState("calm");
  return (
    <main>
      <h1 className="title">Tea shop</h1>
      <Badge tone={tone}>Sencha</Badge>
      <button data-shows=".badge-loud" onClick={() => setTone("loud")}>
        Offer
      </button>
      <button data-shows=".basket" onClick={() => setOpen(true)}>
        Basket
      </button>
      <Suspense>{isOpen && <Basket />}</Suspense>
    </main>
  );
}

createRoot(document.getElementById("app")).render(<Shop />);
