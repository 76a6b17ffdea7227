<template>
  <ol class="route">
    <li v-for="stop in ['Gate', 'Cairn']" :key="stop" class="stop">{{ stop }}</li>
  </ol>
</template>

<style scoped>
.route { padding-left: 12px; }
.route > .stop { font-style: italic; }
.never-lazy { opacity: 0.5; }
</style>
