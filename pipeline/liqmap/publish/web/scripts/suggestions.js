// What a text may mean, where it is not surely one place. It follows mapping/places/search.py.

import { afterCity, blockIn, blocksOf, folded, isIn, matchOf, patterns, spelled } from "./gazetteer.js";
import { settings } from "./page.js";

export function postcodeIn(typed) {
  const postcode = typed.normalize("NFKC").replace(/\s/g, "").replaceAll("ー", "-").match(patterns.postcode);
  return postcode ? `〒${postcode[1]}${postcode[2]}` : "";
}

export async function suggestionsFor(index, typed) {
  if (postcodeIn(typed)) return holding(index, [postcodeIn(typed), ""], null);
  const rests = afterCity(index, folded(typed)).filter(([rest]) => rest);
  const address = rests.sort((a, b) => a[0].length - b[0].length)[0]?.[0] ?? "";
  const cities = new Set(rests.filter(([rest]) => rest === address).map(([, city]) => city));
  const city = cities.size === 1 ? [...cities][0] : null;
  const [isFormer, name, kind, rest] = address.match(patterns.formerMunicipality) ?? [];
  for (const today of isFormer ? [name + kind + rest, name + rest, rest] : []) {
    const found = await holding(index, wordsAndNumbers(today), city);
    if (found.length) return found;
  }
  const forms = [...new Set([address, address.replace(/(?<=..)[町村](?=[^0-9])/u, "")])];
  const searches = [...forms.map((form) => holding(index, wordsAndNumbers(form), city)), namedIn(index, address, city)];
  let found = (await Promise.all(searches)).flat();
  for (let end = 0; city === null && !found.length && end < address.length - 1; end++) {
    if (patterns.cityInKana.test(address.slice(0, end)))
      found = await holding(index, wordsAndNumbers(address.slice(end)), null);
  }
  if (!found.some((match) => match.kind === "town"))
    found.push(...(await oneLetterFrom(index, wordsAndNumbers(address), city)));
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
  return bestFirst(ranked.sort((a, b) => a.rank - b.rank).map(({ entry }) => [entry, numbers]));
}

export function namedIn(index, typed, city) {
  const named = index.entries.filter(
    (entry) => entry.hints[0].length > 1 && typed.includes(entry.hints[0]) && isIn(entry, city),
  );
  const numbersAfter = (name) => spelled(`町${typed.slice(typed.indexOf(name) + name.length)}`).slice(1);
  return bestFirst(
    named.sort((a, b) => b.hints[0].length - a.hints[0].length).map((entry) => [entry, numbersAfter(entry.hints[0])]),
  );
}

function oneLetterFrom(index, [words, numbers], city) {
  const isNear = (hint) => {
    const [shorter, longer] = [[...words], [...hint]].sort((a, b) => a.length - b.length);
    if (longer.length - shorter.length > 1 || shorter.length < 2) return false;
    const at = [...shorter, null].findIndex((letter, place) => letter !== longer[place]);
    return shorter.slice(at + (shorter.length === longer.length)).join("") === longer.slice(at + 1).join("");
  };
  const entries = /^[^0-9]{2}/u.test(words) ? index.entries : [];
  return bestFirst(
    entries.filter((entry) => isIn(entry, city) && entry.hints.some(isNear)).map((entry) => [entry, numbers]),
  );
}

async function bestFirst(numbered) {
  const found = numbered.slice(0, 10 * settings.search.mostCandidates).map(async ([entry, numbers]) => {
    const chome = spelled(entry.name).match(/([0-9]+)丁$/);
    const typedChome = chome && numbers.match(`^${chome[1]}([-丁]|$)`);
    if (chome && !typedChome) return [false, matchOf({ entry })];
    const rest = numbers.slice(typedChome ? typedChome[0].length : 0);
    const blocks = rest ? await blocksOf(entry.place) : {};
    const key = blockIn(blocks, rest);
    return [Boolean(chome || key), matchOf({ entry, blocks, key })];
  });
  return (await Promise.all(found)).sort((a, b) => b[0] - a[0]).map(([, match]) => match);
}
