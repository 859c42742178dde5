/** `Object.fromEntries` takes five times as long. No name is `__proto__`. */
export function byName(names: readonly string[], values: ArrayLike<number>): Record<string, number> {
  const record: Record<string, number> = {};
  for (let j = 0; j < names.length; j++) record[names[j]] = values[j] + 0;
  return record;
}
