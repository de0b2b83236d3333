// The search box, its suggestions, and "where am I".

import { find } from "./finder.js";
import { gazetteer } from "./gazetteer.js";
import { townNear } from "./nearby.js";
import { byId, element, filled } from "./nodes.js";
import { data, settings, state, text } from "./page.js";
import { goTo, goToMatch, leavePlace, revealCard, ZOOM_FOR } from "./place.js";
import { suggestionsFor } from "./suggestions.js";

// Accepts either order, and the full-width digits that a Japanese keyboard types.
function positionIn(typed) {
  const plain = typed.normalize("NFKC");
  const numbers = (plain.match(/\d+(\.\d+)?/g) || []).map(Number);
  const half = numbers.length / 2;
  if (![1, 2, 3].includes(half) || /[^-\d\s.,、°'"′″度分秒北緯東経NE():/]/i.test(plain)) return null;
  const degrees = (parts) => parts.reduce((sum, part, place) => sum + part / 60 ** place, 0);
  const [lat, lon] = [degrees(numbers.slice(0, half)), degrees(numbers.slice(half))].sort((a, b) => a - b);
  return lat >= 20 && lon >= 120 && lon <= 155 ? { lon, lat } : null;
}

// What is listed under the box. Each search takes a new turn, so that a slow answer to an earlier one is dropped.
const offered = { matches: [], active: -1, turn: 0 };
const tell = (message) => (byId("go-fault").textContent = message);

function activate(place) {
  const options = [...byId("candidates").children];
  offered.active = place;
  options.forEach((option, at) => option.setAttribute("aria-selected", at === place));
  if (place < 0) return byId("place").removeAttribute("aria-activedescendant");
  byId("place").setAttribute("aria-activedescendant", options[place].id);
  options[place].scrollIntoView({ block: "nearest" });
}

async function optionFor(match, at) {
  const about = match.kind === "town" ? [] : [settings.card.kinds[match.kind], await townNear(match.points[0])];
  const children = [element("span", match.name), element("small", about.filter(Boolean).join(" · "))];
  const option = element("li", children, { id: `candidate-${at}`, onclick: () => choose(match) });
  option.setAttribute("role", "option");
  return option;
}

async function offer(matches) {
  const turn = ++offered.turn;
  const options = await Promise.all(matches.map(optionFor));
  if (turn !== offered.turn) return;
  offered.matches = matches;
  byId("candidates").replaceChildren(...options);
  byId("candidates").hidden = !matches.length;
  byId("place").setAttribute("aria-expanded", matches.length > 0);
  activate(-1);
}

async function choose(match, others) {
  byId("place").value = match.name;
  tell("");
  await Promise.all([offer([]), goToMatch(match, others)]);
  revealCard();
}

async function suggest(typed) {
  const turn = ++offered.turn;
  tell("");
  const { match, candidates } = await find(typed);
  const more = match && match.precision !== "block" ? await suggestionsFor(await gazetteer(), typed) : [];
  const all = new Map([match ?? [], candidates, more].flat().map((one) => [one.name + one.points[0], one]));
  if (turn === offered.turn) await offer([...all.values()].slice(0, settings.search.mostCandidates));
}

function moveInList(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  // While kana are being converted, these keys belong to the input method.
  if (event.isComposing || byId("candidates").hidden || !(step || event.key === "Escape")) return;
  event.preventDefault();
  const count = offered.matches.length;
  if (step) activate((Math.max(offered.active, step < 0 ? 0 : -1) + step + count) % count);
  else offer([]);
}

async function search(typed) {
  offered.turn++;
  byId("card").setAttribute("aria-busy", true); // on a slow line, the last card must not pass for the answer
  if (offered.active >= 0) return choose(offered.matches[offered.active]);
  const position = positionIn(typed);
  if (position) {
    const isOnMap = data.cellAt(position.lon, position.lat) >= 0;
    tell(isOnMap ? "" : text.go_fault);
    return isOnMap ? goTo(position, ZOOM_FOR.block).then(revealCard) : leavePlace();
  }
  const { match, candidates, lacking } = await find(typed);
  if (match) return choose(match, candidates);
  leavePlace(); // the last place's card must not pass for the answer
  byId("place").focus();
  await offer(candidates);
  if (candidates.length) tell(filled(text.choose, { count: candidates.length }));
  else tell(settings.search.hasNames ? (text[`no_${lacking}`] ?? text.not_found) : text.go_fault);
}

function locate() {
  const found = ({ coords: { longitude: lon, latitude: lat, accuracy } }) => {
    const isOnMap = data.cellAt(lon, lat) >= 0;
    tell(isOnMap ? "" : text.locate_outside);
    if (isOnMap) goTo({ lon, lat, accuracy }, ZOOM_FOR[accuracy > 300 ? "town" : "block"]).then(revealCard);
    else leavePlace();
  };
  tell(text.locating);
  const options = { enableHighAccuracy: true, timeout: 15000 };
  navigator.geolocation.getCurrentPosition(found, () => tell(text.locate_fault), options);
}

export function startSearch() {
  const input = byId("place");
  const { example } = settings.search;
  const { lat, lng } = state.map.getCenter();
  input.placeholder = example ? filled(text.example, { address: example }) : `${lat.toFixed(4)}, ${lng.toFixed(4)}`;
  input.onfocus = gazetteer;
  input.onblur = () => offer([]);
  input.oninput = () => suggest(input.value).catch(() => offer([]));
  input.onkeydown = moveInList;
  byId("candidates").onmousedown = (event) => event.preventDefault(); // the box keeps the focus
  byId("go").onsubmit = (event) => {
    event.preventDefault();
    search(input.value).catch(leavePlace); // the page has told of the file that did not come
  };
  byId("locate").onclick = locate;
}
