// The names and blocks that can be searched for, and one spelling for every way of typing them.

import { data, settings } from "./page.js";

const { spelling: rules, lettered, twin } = settings.search;
const NUMERALS = "〇一二三四五六七八九";
const POWERS = { 十: 10, 百: 100, 千: 1000 };
const compiled = (pairs) => pairs.map(([pattern, by]) => [new RegExp(pattern, "gu"), by]);
const TIDYING = compiled(rules.tidying);
const NUMBERING = compiled([[rules.counting, numberOf], ...rules.numbering]);
const replaced = (typed, pairs) => pairs.reduce((result, [pattern, by]) => result.replace(pattern, by), typed);

export const patterns = Object.fromEntries(
  Object.entries(settings.search.patterns).map(([name, pattern]) => [name, new RegExp(pattern, "u")]),
);
export const folded = (typed) =>
  replaced(
    [...typed.normalize("NFKC").toLowerCase()].map((letter) => rules.folded[letter] ?? letter).join(""),
    TIDYING,
  );
export const spelled = (typed) => replaced(folded(typed), NUMBERING);
export const isIn = (entry, city) => city === null || entry.city === city || entry.city === -1;
export const isNumbered = (key) => `0123456789${lettered}`.includes((key ?? "").replaceAll(twin, "").at(-1));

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
    const cities = stored.cities.map(([name, keys]) => ({ name, keys }));
    const entries = stored.entries.map(([name, kind, city, lon, lat, keys, hints], place) => {
      return { name, kind, city, lon, lat, keys, hints, place, cityName: cities[city]?.name ?? "" };
    });
    const byKey = new Map();
    for (const entry of entries) for (const key of entry.keys) byKey.set(key, [...(byKey.get(key) ?? []), entry]);
    const knowsPrefecture = cities.some(({ keys }) => keys.some((key) => patterns.prefecture.test(key)));
    return { entries, byKey, cities, knowsPrefecture };
  });
}

export async function blocksOf(town) {
  const key = `blocks-${Math.floor(town / settings.search.townsAPiece)}`;
  return (key in settings.pieces && (await data.json(key))[town]) || {};
}

export function afterCity({ cities, knowsPrefecture }, typed) {
  const starts = [...new Set(knowsPrefecture ? [typed] : [typed, typed.replace(patterns.prefecture, "")])];
  const rests = [...new Set([...starts, ...starts.map((start) => start.replace(patterns.county, "$1"))])].flatMap(
    (start) =>
      cities.flatMap(({ keys }, city) =>
        keys.filter((key) => start.startsWith(key)).map((key) => [start.slice(key.length), city]),
      ),
  );
  return [...starts.map((start) => [start, null]), ...rests];
}

// The key of the numbered block with which `rest` begins.
export function blockIn(blocks, rest) {
  const dashed = rest.replace(/(?<=[0-9])[番丁号字]/g, "-").replace(/^-+/, "");
  const starts = [...dashed.matchAll(/[0-9]+|[^0-9]/gu)].map((piece) => dashed.slice(0, piece.index + piece[0].length));
  const keys = starts.map((start) => (isNumbered(start) ? start : start + lettered));
  const key = keys.findLast((one) => Object.hasOwn(blocks, one)) ?? null;
  return /^[0-9]+(丁|条|線|地割)/.test(rest) && /^[0-9]+$/.test(key) ? null : key;
}

export function matchOf({ entry, blocks, key = null, rest = "" }) {
  const [label, points] = key === null ? ["", [[entry.lon, entry.lat]]] : blocks[key];
  const precision = isNumbered(key) ? "block" : entry.kind === "town" ? "town" : "place";
  const lacksNumber = precision === "town" && /[0-9]/.test(rest);
  const name = entry.cityName + entry.name + label;
  return { name, kind: entry.kind, precision, points, entry: entry.place, lacksNumber };
}
