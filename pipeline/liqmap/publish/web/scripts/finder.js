// Finds an address, place or facility, wholly in the browser.
// It follows mapping/places/search.py step by step, and the comments there explain each rule.

import { filled, metresBetween } from "./nodes.js";
import { data, settings } from "./page.js";

const rules = settings.search.spelling;
const NUMERALS = "〇一二三四五六七八九";
const POWERS = { 十: 10, 百: 100, 千: 1000 };
const replaced = (typed, pairs) =>
  pairs.reduce((result, [pattern, by]) => result.replace(new RegExp(pattern, "gu"), by), typed);
const folded = (typed) =>
  replaced(
    [...typed.normalize("NFKC").toLowerCase()].map((letter) => rules.folded[letter] ?? letter).join(""),
    rules.tidying,
  );
const spelled = (typed) => replaced(folded(typed).replace(new RegExp(rules.counting, "gu"), numberOf), rules.numbering);
const isIn = (entry, city) => city === null || entry.city === city || entry.city === -1;

function numberOf(numerals) {
  let [total, digits] = [0, 0];
  for (const numeral of numerals) {
    if (numeral in POWERS) [total, digits] = [total + (digits || 1) * POWERS[numeral], 0];
    else digits = 10 * digits + NUMERALS.indexOf(numeral);
  }
  return total + digits;
}

export function gazetteer() {
  return data.piece("names", async (response) => {
    const stored = await response.json();
    const entries = stored.entries.map(([name, kind, city, lon, lat, keys, hints], place) => ({
      name,
      kind,
      city,
      lon,
      lat,
      keys,
      hints,
      place,
    }));
    const byKey = new Map();
    for (const entry of entries) for (const key of entry.keys) byKey.set(key, [...(byKey.get(key) ?? []), entry]);
    return { entries, byKey, cities: stored.cities.map(([name, keys]) => ({ name, keys })) };
  });
}

function afterCity({ cities }, typed) {
  const rests = cities.flatMap(({ keys }, city) =>
    keys.filter((key) => typed.startsWith(key)).map((key) => [typed.slice(key.length), city]),
  );
  return [[typed, null], ...rests];
}

export async function blocksOf(town) {
  const key = `blocks-${Math.floor(town / settings.search.townsAPiece)}`;
  return (key in settings.pieces && (await data.json(key))[town]) || {};
}

// The key, name and points of the block with which `rest` begins.
async function blockIn(entry, rest) {
  rest = rest.replace(/[番丁]/g, "-").replace(/^-+/, "");
  const blocks = rest ? await blocksOf(entry.place) : {};
  for (let end = rest.length; end > 0; end--) {
    const start = rest.slice(0, end);
    if (!/^[0-9]{2}/.test(rest.slice(end - 1)) && Object.hasOwn(blocks, start))
      return { key: start, name: blocks[start][0], points: blocks[start][1] };
  }
  return null;
}

function matchOf({ cities }, entry, block, rest = "") {
  const name = (cities[entry.city]?.name ?? "") + entry.name + (block?.name ?? "");
  const precision = /[0-9]/.test(block?.key ?? "") ? "block" : entry.kind === "town" ? "town" : "place";
  const lacksNumber = precision === "town" && /[0-9]/.test(rest);
  return {
    name,
    kind: entry.kind,
    precision,
    points: block?.points ?? [[entry.lon, entry.lat]],
    entry: entry.place,
    lacksNumber,
  };
}

async function readingsOf(index, typed) {
  const readings = [];
  for (const [address, city] of afterCity(index, `${spelled(typed)}-`)) {
    for (let end = 1; end <= address.length; end++) {
      for (const entry of index.byKey.get(address.slice(0, end)) ?? []) {
        if (entry.kind !== "town" || !isIn(entry, city)) continue;
        const rest = address.slice(end);
        const block = await blockIn(entry, rest);
        const isWhole = /(町|丁目)$/.test(entry.name) || /(?<!大)字/.test(typed);
        const isRead = /^[0-9]+丁/.test(rest) ? block?.key.includes("-") : block || isWhole || /^([-0-9]|$)/.test(rest);
        if (isRead) readings.push({ entry, rest, block });
      }
    }
  }
  const yieldsTo = (one, other) =>
    one.rest.length > other.rest.length ? !one.block : one.rest === "" && other.rest !== "" && other.block;
  const left = readings.filter((one) => !readings.some((other) => yieldsTo(one, other)));
  const asTyped = left.filter(({ entry }) => folded(typed).includes(entry.hints[0]));
  return [...new Map((asTyped.length ? asTyped : left).map((one) => [one.entry, one])).values()];
}

export async function suggestionsFor(index, typed) {
  const postcode = typed
    .normalize("NFKC")
    .replace(/\s/g, "")
    .match(/^〒?([0-9]{3})-?([0-9]{4})$/);
  if (postcode) return holding(index, [`〒${postcode[1]}${postcode[2]}`, ""], null);
  const rests = afterCity(index, folded(typed)).filter(([rest]) => rest);
  const address = rests.sort((a, b) => a[0].length - b[0].length)[0]?.[0] ?? "";
  const cities = new Set(rests.filter(([rest]) => rest === address).map(([, city]) => city));
  const city = cities.size === 1 ? [...cities][0] : null;
  const [isFormer, name, kind, rest] = address.match(/^[^0-9]+?郡(.+?)([町村])([^0-9].*)$/u) ?? [];
  for (const today of isFormer ? [name + kind + rest, name + rest, rest] : []) {
    const found = await holding(index, wordsAndNumbers(today), city);
    if (found.length) return found;
  }
  const forms = [...new Set([address, address.replace(/(?<=..)[町村](?=[^0-9])/u, "")])];
  const searches = [...forms.map((form) => holding(index, wordsAndNumbers(form), city)), namedIn(index, address, city)];
  const found = (await Promise.all(searches)).flat();
  const distinct = [...new Map(found.map((match) => [match.entry, match])).values()];
  return distinct.sort((a, b) => (b.precision === "block") - (a.precision === "block"));
}

function wordsAndNumbers(address) {
  const words = address.replace(/(?<=..)町?[0-9].*|(?<=.)[0-9].*|(?<=..)町$|^大字/gu, "");
  return [words, spelled(address.replace(/^.[^0-9]*/u, ""))];
}

function holding(index, [words, numbers], city) {
  const ranked = (/^[^0-9]/.test(words) ? index.entries : []).flatMap((entry) => {
    const hints = entry.hints.filter((hint) => hint.includes(words));
    if (!hints.length || !isIn(entry, city)) return [];
    const ranks = hints.map((hint) => 2000 * !hint.startsWith(words) + [...hint].length);
    return [{ entry, rank: Math.min(...ranks) + 1000 * (entry.kind !== "town") }];
  });
  ranked.sort((a, b) => a.rank - b.rank);
  return bestFirst(
    index,
    ranked.map(({ entry }) => [entry, numbers]),
  );
}

function namedIn(index, typed, city) {
  const named = index.entries.filter(
    (entry) => entry.hints[0].length > 1 && typed.includes(entry.hints[0]) && isIn(entry, city),
  );
  const numbersAfter = (name) => spelled(`町${typed.slice(typed.indexOf(name) + name.length)}`).slice(1);
  return bestFirst(
    index,
    named.sort((a, b) => b.hints[0].length - a.hints[0].length).map((entry) => [entry, numbersAfter(entry.hints[0])]),
  );
}

async function bestFirst(index, numbered) {
  const found = numbered.slice(0, 10 * settings.search.mostCandidates).map(async ([entry, numbers]) => {
    const chome = spelled(entry.name).match(/([0-9]+)丁$/);
    const typedChome = chome && numbers.match(`^${chome[1]}([-丁]|$)`);
    if (chome && !typedChome) return [false, matchOf(index, entry, null)];
    const block = await blockIn(entry, numbers.slice(typedChome ? typedChome[0].length : 0));
    return [Boolean(chome || block), matchOf(index, entry, block)];
  });
  return (await Promise.all(found)).sort((a, b) => b[0] - a[0]).map(([, match]) => match);
}

// With no match, the candidates are what the text may mean; with one, its less likely readings.
export async function find(typed) {
  const index = await gazetteer();
  let named = afterCity(index, spelled(typed))
    .flatMap(([rest]) => index.byKey.get(rest.replace(/^立/, "")) ?? [])
    .filter(({ kind }) => kind !== "town");
  const readings = (await readingsOf(index, typed)).filter(({ rest }) => !(named.length && /[^-]/.test(rest)));
  named = named.filter(({ kind }) => !(readings.length && kind === "place"));
  const matches = [
    ...readings.map(({ entry, block, rest }) => matchOf(index, entry, block, rest)),
    ...[...new Set(named)].map((entry) => matchOf(index, entry, null)),
  ];
  if (matches.length === 1) {
    const others = await namedIn(index, readings[0] && !readings[0].block ? readings[0].rest : "", null);
    return { match: matches[0], candidates: others.filter(({ kind }) => kind !== "town") };
  }
  const isInFull = ({ entry, rest, block }) =>
    block &&
    entry.name.endsWith("丁目") &&
    rest.startsWith(block.key) &&
    /^[-番][0-9]/.test(rest.slice(block.key.length));
  const inFull = readings.filter(isInFull);
  if (inFull.length === 1 && readings.every((one) => one === inFull[0] || one.rest.length > inFull[0].rest.length)) {
    return { match: matches.splice(readings.indexOf(inFull[0]), 1)[0], candidates: matches };
  }
  return {
    match: null,
    candidates: (matches.length ? matches : await suggestionsFor(index, typed)).slice(
      0,
      settings.search.mostCandidates,
    ),
  };
}

export async function townNear(position) {
  const index = await gazetteer();
  let [nearest, least] = [null, 1500];
  for (const entry of index.entries) {
    const metres = entry.kind === "town" ? metresBetween(position, [entry.lon, entry.lat]) : Infinity;
    if (metres < least) [nearest, least] = [entry, metres];
  }
  return nearest && filled(settings.card.near, { name: matchOf(index, nearest, null).name });
}
