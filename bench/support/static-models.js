// Models whose size lies in the plan.
import { Random } from "../../src/numerics/random";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const declare = (names, bounds) => Object.fromEntries(names.map((name) => [name, bounds]));
const signed = (terms) => terms.map(([name, value]) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`).join(" ");

/**
 * Production as affine rules in past demand, after Ben-Tal, Goryashko, Guslitzer and Nemirovski (2004). Returns the
 * `problem`, and its `counterpart` as an LP file, in which both limits of a row share one |slope| per name.
 */
export function inventoryRules({ periods, factories }) {
  const season = (t) => 1 + 0.5 * Math.sin((2 * Math.PI * t) / periods);
  // A form is a list of [column or null, value], one for the constant part and then one per period's demand.
  const blank = () => range(periods + 1).map(() => []);
  const output = (f, t, weight = 1) => blank().map((_, k) => (k <= t ? [[`r${f}_${t}_${k}`, weight]] : []));
  const sum = (forms) => blank().map((_, k) => forms.flatMap((form) => form[k]));
  const demand = (t) =>
    blank()
      .with(0, [[null, -1000 * season(t)]])
      .with(t + 1, [[null, -150 * season(t)]]);
  const made = (t) => range(factories).map((f) => output(f, t));
  const rows = range(periods).flatMap((t) => [
    ...made(t).map((form) => ({ form, lower: 0, upper: 1700 / factories })),
    { form: sum(range(t + 1).flatMap((s) => [...made(s), demand(s)])), lower: -500, upper: 1500 },
  ]);
  const cost = sum(range(periods).flatMap((t) => range(factories).map((f) => output(f, t, (1 + f / 2) * season(t)))));
  const columns = cost.flat().map(([name]) => name);

  const linear = (terms) => terms.map(([name, value]) => (name ? `${value}*${name}` : value)).join(" + ");
  const text = (form) =>
    form.flatMap((terms, k) => (terms.length ? `(${linear(terms)})${k ? `*d${k}` : ""}` : [])).join(" + ");
  const problem = {
    name: "inventory-rules",
    firstStage: declare(columns, {}),
    uncertain: range(periods).map((t) => `d${t + 1}`),
    minimize: text(cost),
    constraints: rows.map(({ form, lower, upper }) => `${lower} <= ${text(form)} <= ${upper}`),
    set: { type: "box", radius: 1 },
  };

  const lines = [];
  const constantOf = (terms) => terms.reduce((total, [name, value]) => total + (name ? 0 : value), 0);
  const line = (terms, sense, side) =>
    lines.push(`${signed(terms.filter(([name]) => name))} ${sense} ${side - constantOf(terms)}`);
  /** Each slope is split into its positive and negative part. */
  const reach = (form, i) =>
    form.flatMap((terms, k) => {
      if (k === 0 || terms.length === 0) return [];
      const parts = [`p${i}_${k}`, `n${i}_${k}`];
      line([...terms, [parts[0], -1], [parts[1], 1]], "=", 0);
      return parts;
    });
  for (const [i, { form, lower, upper }] of rows.entries()) {
    const parts = reach(form, i);
    line([...form[0], ...parts.map((name) => [name, 1])], "<=", upper);
    line([...form[0], ...parts.map((name) => [name, -1])], ">=", lower);
  }
  const objective = signed([...cost[0], ...reach(cost, "cost").map((name) => [name, 1])]);
  const free = columns.map((name) => `${name} free`);
  return { problem, counterpart: ["Minimize", objective, "Subject To", ...lines, "Bounds", ...free, "End"].join("\n") };
}

/** Products that share a store and five markets, with a rush order for what is short. */
export function products({ count, seed = 0 }) {
  const random = new Random(seed);
  const draw = (low, high) => random.uniform(low, high).toFixed(3);
  const [stock, rush] = ["stock", "rush"].map((name) => range(count).map((i) => `${name}[${i}]`));
  return {
    name: "products",
    firstStage: declare(stock, { min: 0 }),
    uncertain: range(5).map((m) => `market[${m}]`),
    recourse: declare(rush, { min: 0 }),
    minimize: stock.map((name, i) => `${draw(1, 1.6)}*${name} + ${draw(3, 7)}*${rush[i]}`).join(" + "),
    constraints: [
      ...stock.map((name, i) => `${name} + ${rush[i]} >= ${draw(10, 19)} + ${draw(2, 4)}*market[${i % 5}]`),
      `${stock.join(" + ")} <= ${14 * count}`,
    ],
    set: { type: "box", radius: 1, budget: 2 },
  };
}

/** A long schedule that should change little from step to step, with a reserve at a few checkpoints. */
export function smoothing({ count, seed = 0 }) {
  const random = new Random(seed);
  const level = range(count + 1).map((i) => `level[${i}]`);
  const steps = range(count).map(
    (i) => `(${level[i + 1]} - ${level[i]})^2 + ${random.uniform(-1, 1).toFixed(3)}*${level[i]}`,
  );
  return {
    name: "smoothing",
    firstStage: declare(level, { min: 0, max: 100 }),
    uncertain: range(5).map((m) => `need[${m}]`),
    recourse: { reserve: { min: 0 } },
    minimize: `${steps.join(" + ")} + 5*reserve`,
    constraints: range(5).map((m) => `${level[Math.round((m * count) / 4)]} + reserve >= 60 + 20*need[${m}]`),
    set: { type: "box", radius: 1, budget: 2 },
  };
}

/** The same schedule, made once the needs are known, under a capacity that is bought ahead. */
export function adaptiveSmoothing(size) {
  const { firstStage, recourse, minimize, constraints, ...rest } = smoothing(size);
  const checkpoints = constraints.map((row) => `${row.split(" ")[0]} <= capacity`);
  return {
    ...rest,
    firstStage: { capacity: { min: 0 } },
    recourse: { ...firstStage, ...recourse },
    minimize: `2*capacity + ${minimize}`,
    constraints: [...constraints, ...checkpoints],
  };
}
