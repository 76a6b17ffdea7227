<script>
  /* oxlint-disable no-undef -- the compiler provides the runes */
  import { slide } from "svelte/transition";

  let { packet, onborrow } = $props();
  let open = $state(false);
  const tone = $derived(packet.left > 1 ? "success" : packet.left ? "warning" : "error");
</script>

<article class={["card bg-base-100 shadow-sm", { "card-border opacity-60": !packet.left }]} class:open>
  <div class="card-body">
    <h2 class="card-title">{packet.name} <span class="badge badge-{tone}">{packet.left}</span></h2>
    <progress class="progress w-full" value={packet.left} max="3"></progress>
    {#if open}<p transition:slide class="text-sm italic">{@html packet.advice}</p>{/if}
    <div class="card-actions join justify-end">
      <button class="btn join-item btn-ghost" aria-expanded={open} onclick={() => (open = !open)}>Sowing</button>
      <button class="btn join-item btn-primary" disabled={!packet.left} onclick={onborrow}>Borrow</button>
    </div>
  </div>
</article>

<style>
  .open h2 { text-decoration: underline; }
  p :global(mark) { background: gold; }
  p :global(table) { width: 100%; }
</style>
