<script setup>
import { defineAsyncComponent, ref } from "vue";

const Route = defineAsyncComponent(() => import("./Route.vue"));
const grade = ref("easy");
const isShown = ref(false);
</script>

<template>
  <h1 :class="['walk', 'grade-' + grade, { chosen: isShown }]">Ridge walk</h1>
  <button data-shows=".grade-hard" @click="grade = 'hard'">In winter</button>
  <button data-shows=".route" @click="isShown = true">Route</button>
  <Route v-if="isShown" />
</template>
