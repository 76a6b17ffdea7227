import styles from "./history.module.css";

export default function History({ tickets }) {
  return (
    <section class={styles.history}>
      {tickets.map(({ name, mended }) => (
        <div class="TimelineItem">
          <div class={`TimelineItem-badge color-bg-${mended ? "success" : "attention"}`} />
          <div class="TimelineItem-body">{name} came in</div>
        </div>
      ))}
    </section>
  );
}
