import { expect, test } from "vitest";
import { LogFit } from "../../../src/model/problem/log-fit";
import { Random } from "../../../src/numerics/random";
import { engine } from "../../support/engine";

test("finds the exponents behind a matrix, and the very same ones in the core", async () => {
  const random = new Random(1);
  const exponents = Array.from({ length: 20 }, () => random.uniform(-30, 30));
  const create = () => {
    const fit = new LogFit(20, 120);
    for (let i = 0; i < 10; i++) {
      fit.aboutOne(2 ** -exponents[i], 1, i);
      for (let j = 10; j < 20; j++) fit.aboutOne(2 ** -(exponents[i] + exponents[j]), 1, i, j);
    }
    return fit;
  };
  const found = create().solve();
  for (const [k, exponent] of exponents.entries()) expect(found[k]).toBeCloseTo(exponent, 1);
  expect(await engine.run(({ core }) => create().solve(core))).toEqual(found);
});
