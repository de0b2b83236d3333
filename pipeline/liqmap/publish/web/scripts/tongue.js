// The switch between Japanese, easy Japanese and English.

import { keepLink } from "./link.js";
import { byId, filled } from "./nodes.js";
import { settings, state, text } from "./page.js";

export function offerTongues() {
  document.documentElement.lang = settings.language;
  for (const node of document.querySelectorAll("[data-say]")) {
    const message = node.dataset.say.split(".").reduce((table, key) => table[key], text);
    node.textContent = filled(message, node.dataset);
  }
  for (const node of document.querySelectorAll("[data-label]"))
    node.setAttribute("aria-label", text[node.dataset.label]);
  document.title = document.querySelector("h1").textContent;
  byId("learn").href = settings.learningPage;
  byId("tongue").value = state.tongue;
  // The link holds all that is in view, so the page can start anew in the other tongue.
  byId("tongue").onchange = ({ target }) => {
    state.tongue = target.value;
    keepLink();
    location.reload();
  };
}
