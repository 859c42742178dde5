import type { Core } from "../../numerics/core";
import { ABOVE, BELOW, fitLogs, LOG_SIZE, PER_PRODUCT, PER_UNKNOWN } from "../../portable/log-fit";

const SMALL_ENTRY_WEIGHT = 0.05;
/** A larger fit lasts until JavaScript is optimised, and would only fill the core's memory. */
const MOST_PRODUCTS_IN_CORE = 10_000;

interface FitExports {
  fitLogs(count: number, unknown: number, products: number, length: number, u: number): void;
}

/** Collects the products for portable/log-fit.ts, which finds exponents that bring them near 1. */
export class LogFit {
  /** In place of an unknown: an exponent fixed at 0. */
  static readonly NONE = -1;
  private count = 0;
  private readonly unknown: Int32Array;
  private readonly products: Float64Array;

  constructor(
    private readonly unknowns: number,
    capacity: number,
  ) {
    this.unknown = new Int32Array(3 * capacity);
    this.products = new Float64Array(PER_PRODUCT * capacity);
  }

  aboutOne(size: number, weight: number, a: number, b = LogFit.NONE, c = LogFit.NONE): void {
    this.add(size, weight, weight, a, b, c);
  }

  /** For a product that may well be small. Pulling such ones up to 1 would compound along a chain of rows. */
  atMostOne(size: number, weight: number, a: number, b = LogFit.NONE): void {
    this.add(size, weight, weight * SMALL_ENTRY_WEIGHT, a, b, LogFit.NONE);
  }

  /** For a product that may well be large, such as a limit that never binds. */
  atLeastOne(size: number, weight: number, a: number, weightAbove: number): void {
    this.add(size, weightAbove, weight, a, LogFit.NONE, LogFit.NONE);
  }

  /** A core gives the very same exponents, and in a new process far sooner. */
  solve(core?: Core): Float64Array {
    const { count, unknown, products } = this;
    const u = new Float64Array(PER_UNKNOWN * (this.unknowns + 1));
    if (core && count + this.unknowns <= MOST_PRODUCTS_IN_CORE) {
      const position = core.mark();
      const used = [unknown.subarray(0, 3 * count), products.subarray(0, PER_PRODUCT * count), u];
      const [unknownAt, productsAt, uAt] = used.map((array) => core.upload(array));
      core.exports<FitExports>().fitLogs(count, unknownAt, productsAt, u.length, uAt);
      u.set(core.f64.subarray(uAt / 8, uAt / 8 + u.length));
      core.release(position);
    } else fitLogs(count, unknown, products, u.length, u);
    return new Float64Array(this.unknowns).map((_, j) => u[PER_UNKNOWN * (j + 1)]);
  }

  private add(size: number, above: number, below: number, a: number, b: number, c: number): void {
    if (!(size > 0 && size < Infinity)) return;
    const k = this.count++;
    this.unknown[3 * k] = PER_UNKNOWN * (a + 1);
    this.unknown[3 * k + 1] = PER_UNKNOWN * (b + 1);
    this.unknown[3 * k + 2] = PER_UNKNOWN * (c + 1);
    this.products[PER_PRODUCT * k + LOG_SIZE] = Math.log2(size);
    this.products[PER_PRODUCT * k + ABOVE] = above;
    this.products[PER_PRODUCT * k + BELOW] = below;
  }
}
