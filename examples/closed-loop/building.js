// The simulated building. Temperatures are °C from the set point, and a step is a quarter of an hour.
// It differs from the controllers' model in two ways: its coefficients are off, and it gains heat that they do not expect.

export const STEP_HOURS = 0.25;

/** Per zone: loss to the outside, which of the two air handlers serves it, and how strongly. */
const ZONES = [
  { outside: 0.045, handler: 0, supply: 0.3 },
  { outside: 0.015, handler: 0, supply: 0.18 },
  { outside: 0.015, handler: 1, supply: 0.3 },
  { outside: 0.045, handler: 1, supply: 0.18 },
];

/** The temperatures one step later. `mismatch` is the relative error of each coefficient. */
export function advance(temperatures, inputs, mismatch, gains) {
  const walls = [mismatch.wall_outer, mismatch.wall_inner, mismatch.wall_outer].map((error) => 0.08 * (1 + error));
  return ZONES.map(({ outside, handler, supply }, zone) => {
    const own = temperatures[zone];
    const left = zone > 0 ? walls[zone - 1] * (temperatures[zone - 1] - own) : 0;
    const right = zone < 3 ? walls[zone] * (temperatures[zone + 1] - own) : 0;
    const loss = (outside * (1 + mismatch.ambient) + 0.03 * (1 + mismatch.damping)) * own;
    return own + left + right - loss + supply * (1 + mismatch.efficiency) * inputs[handler] + gains[zone];
  });
}

/** °C per step for each zone: the outside air, people in office hours, and the sun on the east and west ends. */
export function gainsAt(hour) {
  const air = 4 * Math.cos((2 * Math.PI * (hour - 15)) / 24);
  const people = hour >= 8 && hour < 18 ? 0.08 : 0;
  const sun = (peak) => 0.12 * Math.exp(-(((hour - peak) / 2) ** 2));
  return ZONES.map(({ outside }, zone) => outside * air + people + [sun(9), 0, 0, sun(16)][zone]);
}

/** Mismatches spread evenly over a box with a budget, by a Halton sequence, so that none is picked for its outcome. */
export function mismatches(count, names, { radius, budget }) {
  const found = [];
  for (let k = 1; found.length < count; k++) {
    const errors = [2, 3, 5, 7, 11].map((base) => radius * (2 * halton(k, base) - 1));
    if (errors.reduce((sum, error) => sum + Math.abs(error), 0) > budget) continue;
    found.push(Object.fromEntries(names.map((name, j) => [name, errors[j]])));
  }
  return found;
}

function halton(k, base) {
  return k === 0 ? 0 : ((k % base) + halton(Math.floor(k / base), base)) / base;
}
