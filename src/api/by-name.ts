export function byName(names: readonly string[], values: ArrayLike<number>): Record<string, number> {
  // Assigning is five times as fast, but would lose this one name.
  if (names.includes("__proto__")) return Object.fromEntries(names.map((name, j) => [name, values[j] + 0]));
  const record: Record<string, number> = {};
  for (let j = 0; j < names.length; j++) record[names[j]] = values[j] + 0;
  return record;
}
