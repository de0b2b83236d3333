// What lies around a point: its address, the nearest land, and the classes close by.

import { blocksOf, gazetteer, isNumbered, matchOf } from "./gazetteer.js";
import { filled, METRES_A_DEGREE, metresBetween } from "./nodes.js";
import { data, OUTSIDE, settings, words } from "./page.js";

export const NEARBY_M = 50;
const [BLOCK_REACH_M, TOWN_REACH_M] = [300, 1500];

const shifted = ({ lon, lat }, [east, north]) => [
  lon + east / METRES_A_DEGREE / Math.cos((lat * Math.PI) / 180),
  lat + north / METRES_A_DEGREE,
];
const classesAt = (points, name) =>
  Promise.all(points.map(async (point) => (await data.valuesAt(...point, [name]))?.[name] ?? OUTSIDE));

function nearestOf(position, spots, reach) {
  let nearest = null;
  for (const spot of spots) {
    const metres = metresBetween(position, spot.point);
    if (metres < reach) [nearest, reach] = [spot, metres];
  }
  return nearest && filled(words.near, { name: matchOf(nearest).name });
}

export async function townNear(position) {
  const towns = (await gazetteer()).entries.filter(({ kind }) => kind === "town");
  return nearestOf(
    position,
    towns.map((entry) => ({ entry, point: [entry.lon, entry.lat] })),
    TOWN_REACH_M,
  );
}

// A town's middle may be nearer to a neighbour's houses than to its own, so the nearest block gives the name.
export async function addressNear([lon, lat]) {
  const [{ entries }, reaches] = await Promise.all([gazetteer(), data.json("reaches")]);
  const clamped = (value, least, most) => Math.min(Math.max(value, least), most);
  const isClose = ([, west, south, east, north]) =>
    metresBetween([lon, lat], [clamped(lon, west, east), clamped(lat, south, north)]) < BLOCK_REACH_M;
  const spots = reaches.filter(isClose).map(async ([town]) => {
    const blocks = await blocksOf(town);
    // Of a point's names the first is taken, so the fullest goes first.
    const keys = Object.keys(blocks).sort((a, b) => isNumbered(b) - isNumbered(a) || b.length - a.length);
    return keys.flatMap((key) => blocks[key][1].map((point) => ({ entry: entries[town], blocks, key, point })));
  });
  const towns = entries
    .filter(({ kind }) => kind === "town")
    .map((entry) => ({ entry, point: [entry.lon, entry.lat] }));
  return nearestOf([lon, lat], [...(await Promise.all(spots)).flat(), ...towns], BLOCK_REACH_M) ?? townNear([lon, lat]);
}

// A home by a shore may lie on a cell that is mostly water. A tap beyond the town's boundary is not moved.
export async function nearestLand(place, hazardName) {
  const values = await data.valuesAt(place.lon, place.lat, [hazardName, "landform"]);
  const stays = { lon: place.lon, lat: place.lat, metres: 0 };
  if (values?.[hazardName] !== OUTSIDE) return stays;
  if (!place.match && settings.landforms[values.landform].kind !== "water") return stays;
  const steps = settings.search.stepsToLand;
  const classes = await classesAt(
    steps.map((step) => shifted(place, step)),
    hazardName,
  );
  const step = steps[classes.findIndex((hazard) => hazard !== OUTSIDE)];
  if (!step) return stays;
  const [lon, lat] = shifted(place, step);
  return { lon, lat, metres: Math.hypot(...step) };
}

// The classes close by, and anywhere in the block or town: the point found may not be the house itself.
export async function classesAround(place, name) {
  const { match } = place;
  const sides = [-NEARBY_M, 0, NEARBY_M];
  const around = sides.flatMap((east) => sides.map((north) => shifted(place, [east, north])));
  const ofTown =
    match?.precision === "town" ? Object.values(await blocksOf(match.entry)).flatMap(([, own]) => own) : [];
  const [near, within] = await Promise.all(
    [around, [...ofTown, ...(match?.points ?? [])]].map((points) => classesAt(points, name)),
  );
  return { near, within };
}
