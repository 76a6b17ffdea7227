import "./basket.css";

export default function Basket() {
  return (
    <ul className="basket">
      <li>Sencha</li>
      <li>Assam</li>
    </ul>
  );
}
