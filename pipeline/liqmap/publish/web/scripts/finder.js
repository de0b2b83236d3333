// Finds an address, place or facility, wholly in the browser.
// It follows mapping/places/search.py step by step, and the comments there explain each rule.

import {
  afterCity,
  blockIn,
  blocksOf,
  folded,
  gazetteer,
  isIn,
  isNumbered,
  matchOf,
  patterns,
  spelled,
} from "./gazetteer.js";
import { settings } from "./page.js";
import { namedIn, postcodeIn, suggestionsFor } from "./suggestions.js";

const isGuess = ({ byDash, key, rest }) => byDash && !isNumbered(key) && !patterns.blockAndHouse.test(rest);

async function readingsOf(index, typed) {
  const readings = [];
  for (const [address, city] of afterCity(index, `${spelled(typed)}-`)) {
    const street = address.match(patterns.street)?.[0].length;
    for (const start of street ? [0, street] : [0]) {
      for (let end = start + 1; end <= address.length; end++) {
        for (const entry of index.byKey.get(address.slice(start, end)) ?? []) {
          if (entry.kind !== "town" || !isIn(entry, city)) continue;
          const hasStreet = street && entry.cityName.startsWith("京都市");
          if (hasStreet ? end <= street : start) continue;
          const blocks = await blocksOf(entry.place);
          readings.push(
            ...within({ entry, blocks, rest: address.slice(end), byDash: address[end - 1] === "-" }, typed),
          );
        }
      }
    }
  }
  return readings;
}

function* within(town, typed) {
  const { entry, blocks, rest } = town;
  const twins = (key) => (Object.hasOwn(blocks, key) ? [key, ...twins(key + settings.search.twin)] : []);
  const block = blockIn(blocks, rest);
  if (block) return yield* twins(block).map((key) => ({ ...town, key }));
  const words = rest.replace(/^-+/, "");
  for (let end = words.length; end > 0; end--) {
    const [koaza, after] = [words.slice(0, end), words.slice(end).match(patterns.afterKoaza)];
    if (!after || isNumbered(koaza)) continue;
    const left = words.slice(end + after[0].length);
    yield* twins(koaza).map((key) => ({ ...town, key, rest: left, byDash: koaza.endsWith("-") }));
  }
  const isWhole = /(町|丁目)$/.test(entry.name) || /(?<!大)字/.test(typed);
  if (!/^[0-9]+[丁条]/.test(rest) && (isWhole || /^([-0-9]|$)/.test(rest))) yield { ...town, key: null };
}

function likeliest(readings) {
  const yieldsTo = (one, other) => {
    if (one.rest.length <= other.rest.length)
      return one.rest === "" && other.rest !== "" && isNumbered(other.key) && one.byDash;
    if (isNumbered(one.key)) return false;
    return Object.keys(one.blocks).some(isNumbered) || !(isGuess(other) && /^[0-9]/.test(one.rest));
  };
  const left = readings.filter((one) => !readings.some((other) => yieldsTo(one, other)));
  return [...new Map(left.map((one) => [matchOf(one).name, one])).values()];
}

function asTyped(readings, typed) {
  const [plain, loose] = [typed.normalize("NFKC").replace(/\s/g, ""), folded(typed)];
  const likeness = ({ entry, blocks, key, byDash }) => {
    const [town, part] = [entry.name, key === null ? "" : blocks[key][0]].map((name) => name.normalize("NFKC"));
    const inParts = plain.includes(town) + (part !== "" && plain.includes(part)) - 3;
    const exactness = plain.includes(town + part) ? [...(town + part)].length : inParts;
    return 2 * (byDash ? 0 : exactness) + loose.includes(entry.hints[0]);
  };
  return readings.filter(
    (one) => !readings.some((other) => other.rest === one.rest && likeness(other) > likeness(one)),
  );
}

function onlyOneInFull(readings) {
  const inFull = readings.filter(
    ({ entry, rest, key }) =>
      isNumbered(key) &&
      entry.name.endsWith("丁目") &&
      rest.startsWith(key) &&
      /^[-番][0-9]/.test(rest.slice(key.length)),
  );
  const [first] = inFull;
  return inFull.length === 1 && readings.every((one) => one === first || one.rest.length > first.rest.length) && first;
}

const townOfAll = (readings) =>
  readings.every(({ entry }) => entry === readings[0].entry) && readings.find(({ key }) => key === null);

// With no match, the candidates are what the text may mean; with one, its less likely readings.
export async function find(typed) {
  const index = await gazetteer();
  let named = afterCity(index, spelled(typed))
    .flatMap(([rest]) => index.byKey.get(rest.replace(/^立/, "")) ?? [])
    .filter(({ kind }) => kind !== "town");
  const readings = asTyped(likeliest(await readingsOf(index, typed)), typed).filter(
    ({ key, rest }) => !(named.length && (key || /[^-]/.test(rest))),
  );
  named = named.filter(({ kind }) => !(readings.length && kind === "place"));
  const matches = [...readings, ...[...new Set(named)].map((entry) => ({ entry }))].map(matchOf);
  if (matches.length === 1) {
    const others = await namedIn(index, readings[0]?.key === null ? readings[0].rest : "", null);
    return { match: matches[0], candidates: others.filter(({ kind }) => kind !== "town") };
  }
  const first = onlyOneInFull(readings) || townOfAll(readings);
  if (first) return { match: matches.splice(readings.indexOf(first), 1)[0], candidates: matches };
  const candidates = matches.length ? matches : await suggestionsFor(index, typed);
  const lacking = postcodeIn(typed) ? "postcode" : /^[ぁ-ん]{2}/.test(spelled(typed)) ? "reading" : "";
  return { match: null, candidates: candidates.slice(0, settings.search.mostCandidates), lacking };
}
