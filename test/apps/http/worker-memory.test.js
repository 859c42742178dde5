// The Worker's memory caps, in workerd. WORK_LIMIT=10000 gives the large requests the work that a deployed one does.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { inventory, locationTransport, lotSizing } from "../../../bench/support/classics";
import { stock } from "./support/problems";
import { startWorker } from "./support/worker";

/** 5,000 variables and constraints and 200 uncertain values, with nearly 100,000 terms. */
function atEveryLimit() {
  const upTo = (count) => Array.from({ length: count }, (_, i) => i);
  const row = (i) =>
    upTo(7)
      .map((k) => `${1 + ((i + k) % 9)}*y${(i * 7 + k * k * 13) % 4900}`)
      .join("+");
  const variables = (name, count) => Object.fromEntries(upTo(count).map((j) => [`${name}${j}`, { min: 0 }]));
  return {
    firstStage: variables("x", 100),
    uncertain: upTo(200).map((j) => `u${j}`),
    recourse: variables("y", 4900),
    minimize: [...upTo(100).map((j) => `90*x${j}`), ...upTo(4900).map((j) => `${1 + (j % 7)}*y${j}`)].join("+"),
    constraints: upTo(5000).map((i) => `x${i % 100}+${row(i)}>=9+u${i % 200}`),
    set: { type: "box", radius: 5, budget: 100 },
  };
}

const LARGE = [
  atEveryLimit(),
  locationTransport({ sites: 30, customers: 60, budget: 10 }),
  locationTransport({ sites: 24, customers: 200, budget: 20 }),
  lotSizing({ stores: 43 }),
  lotSizing({ stores: 70 }),
  inventory({ periods: 200, budget: 10 }),
];

let server;
beforeAll(async () => {
  server = await startWorker({ wrapper: "deployed.worker.js" });
});
afterAll(() => server.stop());

async function solve(request) {
  const answer = await server.client.solve(request);
  return answer.status === 503 ? solve(request) : answer;
}

async function expectWithinCaps() {
  const { body: memories } = await server.client.get("/test/memories");
  expect(memories.length).toBeLessThanOrEqual(5);
  expect(memories.reduce((sum, bytes) => sum + bytes)).toBeLessThan(100e6);
  expect(server.logs().filter(({ level }) => level === "error")).toEqual([]);
}

const SOLVED = { status: "optimal", objective: expect.closeTo(-120, 6), warnings: [] };

test("a solve that finds HiGHS full is answered with a warning, and the next as usual", async () => {
  // The core's own master takes no linear problem with a function in it.
  const problem = { ...stock, minimize: `${stock.minimize} + max(order - 100, 0)` };
  expect((await solve({ problem })).body).toMatchObject(SOLVED);
  const loader = readFileSync(new URL("../../../node_modules/highs/build/highs.mjs", import.meta.url), "utf8");
  const [, malloc] = /Module\["_malloc"\]=wasmExports\["(\w+)"\]/.exec(loader);
  await server.client.get(`/test/fill-highs?${malloc}`);
  const { body } = await solve({ problem });
  expect(body).toMatchObject({ objective: SOLVED.objective, warnings: [expect.stringMatching(/more memory/)] });
  expect((await solve({ problem })).body).toMatchObject(SOLVED);
  await expectWithinCaps();
});

test("requests at the limits, all at once, stay under 100 MB, and each gets a clear answer", async () => {
  const options = { workLimit: Number(process.env.WORK_LIMIT ?? 100) };
  const pairs = LARGE.map((problem) => Promise.all([solve({ problem, options }), solve({ problem: stock })]));
  for (const [{ status, body }, small] of await Promise.all(pairs)) {
    if (status === 413) expect(body.detail).toMatch(/more memory/);
    else
      expect([status, body.status], body.detail).toEqual([200, expect.stringMatching(/^(optimal|converged|limit)$/)]);
    expect(small.body).toMatchObject(SOLVED);
  }
  await expectWithinCaps();
}, 900_000);
