<script>
  /* oxlint-disable no-undef -- the compiler provides the runes */
  import Packet from "./Packet.svelte";

  const packets = $state([
    { name: "Runner bean", left: 3, advice: "Sow <mark>after</mark> the last frost." },
    { name: "Chard", left: 1, advice: "Thin to <kbd class='kbd'>30</kbd> cm." },
    { name: "Borage", left: 2, advice: "Seeds itself." },
  ]);
  let view = $state("Cards");
  let filter = $state("");
  let night = $state(false);
  let notices = $state([]);
  let rules;
  const shown = $derived(packets.filter(({ name }) => name.toLowerCase().includes(filter)));

  $effect(() => {
    document.documentElement.dataset.theme = night ? "dark" : "light";
  });

  function borrow(packet) {
    packet.left--;
    notices.push({ tone: packet.left ? "info" : "warning", text: `Borrowed ${packet.name}` });
    setTimeout(() => notices.shift(), 1500);
  }
</script>

<header class="navbar gap-2 bg-base-200">
  <h1 class="flex-1 text-xl font-bold">Seed library</h1>
  <details class="dropdown dropdown-end">
    <summary class="btn btn-sm">More</summary>
    <ul class="menu dropdown-content z-10 w-40 rounded-box bg-base-100">
      <li><button onclick={() => rules.showModal()}>Rules</button></li>
      <li><label>Night <input type="checkbox" class="toggle" bind:checked={night} /></label></li>
    </ul>
  </details>
</header>
<main class="mx-auto max-w-4xl space-y-4 p-4">
  {#if view === "Cards"}
    <div class="grid gap-4 md:grid-cols-3">
      {#each shown as packet (packet.name)}
        <Packet {packet} onborrow={() => borrow(packet)} />
      {:else}
        <div class="skeleton h-24"></div>
      {/each}
    </div>
  {:else}
    <table class="table table-zebra">
      <thead><tr><th>Seed</th><th>Packets</th></tr></thead>
      <tbody>{#each packets as { name, left }}<tr><td>{name}</td><td>{left}</td></tr>{/each}</tbody>
    </table>
  {/if}
  <input class="input" class:input-error={!shown.length} placeholder="Filter" bind:value={filter} />
  <div role="tablist" class="tabs tabs-box">
    {#each ["Cards", "Table"] as name}
      <button role="tab" class="tab" class:tab-active={view === name} onclick={() => (view = name)}>{name}</button>
    {/each}
  </div>
</main>
<div class="toast">
  {#each notices as { tone, text }}<div class="alert alert-{tone}">{text}</div>{/each}
</div>
<dialog class="modal" bind:this={rules}>
  <form method="dialog" class="modal-box">
    <ul class="steps"><li class="step step-primary">Borrow</li><li class="step">Grow</li><li class="step">Return</li></ul>
    <div class="modal-action"><button class="btn">Close</button></div>
  </form>
</dialog>
