import { createApp } from "vue";
import Walks from "./Walks.vue";
import "./walks.css";

createApp(Walks).mount("#app");
