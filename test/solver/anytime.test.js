import { describe, expect, test } from "vitest";
import { inventory, knapsack, newsvendors } from "../../bench/support/classics";
import { describeResult } from "../../src/apps/cli/summary";
import { formatGap } from "../../src/apps/report/view/format";
import { Budget, Stopped } from "../../src/numerics/budget";
import { prove } from "../../src/solver/adversary/exact";
import { Bounds } from "../../src/solver/bounds";
import { salvagePlan } from "../../src/solver/salvage";
import { withShare } from "../../src/solver/share";
import { solver } from "../support/solver";

const scenario = Float64Array.of(0);
const contextOf = (limits) => ({ workspace: { budget: new Budget(limits) }, tolerance: 1e-4 });

/** A method that halves its gap to a cost of 100 every 10 units of work, and forecasts `forecast` more. */
function halving(context, forecast, effort) {
  function* steps(incumbent) {
    for (let gap = 64; ; gap /= 2, yield) {
      context.workspace.budget.spend(10);
      incumbent.publish(100 + gap);
      incumbent.expect(forecast);
    }
  }
  const plan = { provers: [{ prove: steps, method: { name: "halving" } }], staticRows: [] };
  const query = { plan: scenario, known: [{ scenario, cost: 100 }], threshold: Infinity };
  return prove(context, plan, query, effort);
}

describe("a proof", () => {
  test("that a limit stops keeps its bound", async () => {
    const verdict = await halving(contextOf({ workLimit: 30 }), 0);
    expect(verdict).toMatchObject({ bound: 116, proof: "halving", isClosed: false, stoppedBy: "work limit" });
  });

  test("that is out of reach ends after a short trial, with its bound", async () => {
    const context = contextOf({ workLimit: 1e6 });
    const verdict = await halving(context, 1e9, { work: 60_000 });
    expect([verdict.bound, verdict.isClosed, verdict.stoppedBy]).toEqual([100.125, false, undefined]);
    expect(context.workspace.budget.work).toBe(100);
  });

  test("with no limit on its effort goes on, whatever its forecast", async () => {
    expect((await halving(contextOf(), Infinity)).isClosed).toBe(true);
  });
});

test("a share of a limit runs out without ending the job", async () => {
  const budget = new Budget({ workLimit: 100 });
  const spend = (work) => async () => {
    budget.spend(work);
    budget.check();
    return "done";
  };
  expect([await withShare(budget, 0.5, spend(40)), await withShare(budget, 0.5, spend(40))]).toEqual(["done", null]);
  await expect(spend(20)()).rejects.toThrow(Stopped);
});

describe("after a stop", () => {
  /** Each plan is its own cost. */
  function salvage(candidates, pending = null) {
    const bounds = new Bounds(contextOf());
    for (const [cost, bound] of candidates)
      bounds.offer({ plan: Float64Array.of(cost), worst: { scenario, cost }, bound });
    const { worst, bound, caveat } = salvagePlan({ solve: ([value]) => ({ value }) }, bounds, {
      scenarios: [scenario],
      pending,
    });
    return [worst.cost, bound, caveat];
  }

  test("the plan is the best by its searched worst case, not by its bound", () => {
    expect(
      salvage([
        [100, 101],
        [90, 120],
      ]),
    ).toEqual([90, 120, undefined]);
    expect(
      salvage([
        [100, 101],
        [70, Infinity],
      ]),
    ).toEqual([70, 101, "borrowed bound"]);
  });

  test("a far looser bound of its own gives way to the optimum's", () => {
    expect(
      salvage([
        [100, 101],
        [90, 300],
      ]),
    ).toEqual([90, 101, "borrowed bound"]);
  });

  test("a proven plan is kept over one that seems barely better", () => {
    expect(
      salvage([
        [100, 101],
        [99.5, 102],
      ]),
    ).toEqual([100, 101, undefined]);
    expect(
      salvage([
        [100, 101],
        [99.5, Infinity],
      ]),
    ).toEqual([100, 101, undefined]);
  });

  test("a plan that was never searched is the last resort", () => {
    expect(salvage([[100, Infinity]], Float64Array.of(5))).toEqual([100, Infinity, undefined]);
    expect(salvage([[Infinity, Infinity]], Float64Array.of(5))).toEqual([5, Infinity, "unsearched"]);
  });

  test("the result and the summary say if no search finished", async () => {
    const problem = inventory({ periods: 8, budget: 3 });
    let result;
    for (let polls = 1; !result?.firstStage; polls++) {
      let left = polls;
      result = await solver.solve(problem, { interrupted: () => --left < 0 });
    }
    expect(result).toMatchObject({ status: "limit", caveat: "unsearched", upperBound: null });
    expect(result.warnings[1]).toMatch(/No worst-case search/);
    expect(describeResult(result)).toMatch(/^Stopped early, before any search/);
    expect(describeResult(result)).not.toMatch(/worst-case cost/);
  });

  test("a solve that is far from its end has both bounds", async () => {
    const problem = newsvendors({ products: 40, budget: 12 });
    const result = await solver.solve(problem, { workLimit: 400 });
    const own = await solver.evaluate(problem, result.firstStage);
    expect([result.status, result.caveat, own.status]).toEqual(["limit", undefined, "optimal"]);
    expect(result.upperBound).toBeGreaterThanOrEqual(own.objective * (1 - 1e-9));
    expect(describeResult(result)).toMatch(/worst cost found.*proven gap +[\d.]+%/s);
  });
});

test.each([
  ["auto", "optimal"],
  ["full", "optimal"],
  ["off", "converged"],
])("with proof %s a small problem ends %s", async (proof, status) => {
  const result = await solver.solve(inventory({ periods: 4, budget: 2 }), { proof });
  expect([result.status, result.upperBound === null]).toEqual([status, proof === "off"]);
});

test.each([
  [200, 199, 202, "1.5%"],
  [-200, -202, -199, "1.5%"],
  [5, 5, 5, "0%"],
  [1, 1, 1 + 1e-12, "under 0.0001%"],
  [0, -0.25, 0, "0.25"],
  [1, 1, null, null],
])("the gap at %d between %d and %s reads %s", (objective, lowerBound, upperBound, text) => {
  expect(formatGap({ objective, lowerBound, upperBound })).toBe(text);
});

test("a stopped branch and price returns no plan whose first look was too kind", async () => {
  const { status, objective, lowerBound, upperBound } = await solver.solve(
    knapsack({ items: 40, budget: 8, seed: 2 }),
    { workLimit: 1500 },
  );
  expect(status).toBe("limit");
  expect([lowerBound <= objective, objective <= upperBound, upperBound === null]).toEqual([true, true, false]);
  expect(upperBound - lowerBound).toBeLessThan(0.02 * Math.abs(objective));
});
