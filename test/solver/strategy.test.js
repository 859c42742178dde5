import { expect, test, vi } from "vitest";
import { Budget } from "../../src/numerics/budget";
import { lastSearch } from "../../src/solver/adversary/local/last-search";
import { Strategy } from "../../src/solver/strategy";

vi.mock("../../src/solver/adversary/local/last-search");

test("once the last search has refuted a plan, it goes before the costly part, which the last plan still gets", async () => {
  const calls = [];
  // A plan lists what each search finds for it. Above 1, that refutes it.
  const finding = (name, place) => async (query) => {
    calls.push(name);
    return [{ scenario: Float64Array.of(place), cost: query.plan[place] }];
  };
  const verdict = (find) => async (query) => ({ findings: await find(query), bound: Infinity });
  const heuristic = { searchBriefly: verdict(finding("brief", 0)), search: verdict(finding("full", 1)) };
  lastSearch.mockImplementation((_, query) => finding("last", 2)(query));
  const context = { workspace: { budget: new Budget() } };
  const strategy = new Strategy(context, "gradient", "gradient", heuristic, null, false, true);
  const search = async (...costs) => {
    const query = { plan: Float64Array.from(costs), known: [], threshold: 1 };
    const { findings } = await strategy.search(query, { couldBeLast: true, mustProve: false });
    return [...calls.splice(0), findings[0].cost];
  };

  expect(await search(0, 0, 2)).toEqual(["full", "last", 2]);
  expect(await search(0, 0, 3)).toEqual(["brief", "last", 3]);
  expect(await search(0, 4, 0.5)).toEqual(["brief", "last", "full", 4]);
  expect(await search(0, 0.25, 0.5)).toEqual(["brief", "last", "full", 0.5]);
});
