// Printing the map with the card of the chosen place.

import { state } from "./page.js";

export function setPrinting(isPrinting) {
  if (document.body.classList.contains("printing") === isPrinting) return;
  const centre = state.place ? [state.place.lat, state.place.lon] : state.map.getCenter();
  document.body.classList.toggle("printing", isPrinting);
  state.map.invalidateSize({ animate: false }).setView(centre, state.map.getZoom(), { animate: false });
}

export async function printPage() {
  setPrinting(true);
  await new Promise((resolve) => setTimeout(resolve, 400));
  print();
}
