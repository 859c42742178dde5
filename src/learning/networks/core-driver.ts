import { ACTIVATION_CODES } from "../compute/ops";
import { type Climbs, scaleContext } from "./climbs";
import { MOST_HIDDEN_LAYERS, OPTIMIZER_LAYOUT, surrogateLayout } from "./layout";
import type { Networks, SearchMethod, SurrogateShape } from "./types";

export interface Course {
  context: Float64Array;
  count: number;
  steps: number;
  method: SearchMethod;
  stepSize: number;
}

/** Takes climbs that have begun through their steps. Returns the number of points evaluated. */
export type Driver = (course: Course) => number | Promise<number>;

interface SearchExports {
  ccgCreateSearch(climbs: number, shape: number, surrogate: number, optimizer: number): number;
  ccgContext(search: number): number;
  ccgSearch(search: number, steps: number, stepSize: number): number;
}

/** The class `Shape` of assembly/search/surrogate.ts. */
export function shapeWords(shape: SurrogateShape): Int32Array {
  const { plan, parameters, uncertain, element, embedding, hidden, activation, identities, ridge } = shape;
  const words = new Int32Array(8 + MOST_HIDDEN_LAYERS);
  words.set([plan, parameters, uncertain, element, embedding]);
  words.set([hidden.length, ...hidden], 7);
  const halves = [ACTIVATION_CODES[activation], ridge?.gates ?? 0, Number(identities), ridge?.count ?? 0];
  new Uint16Array(words.buffer).set(halves, 10);
  return words;
}

export function checkSizes({ surrogate, optimizer }: Networks): void {
  if (
    surrogate.weights.length !== surrogateLayout(surrogate.shape).size ||
    optimizer.length !== OPTIMIZER_LAYOUT.size
  ) {
    throw new RangeError("the weights do not fit the networks' shapes");
  }
}

/** The networks in WebAssembly. */
export class CoreSearch {
  /** Of the `Search` in assembly/search/search.ts. */
  readonly address: number;
  private readonly exports: SearchExports;

  constructor(
    private readonly networks: Networks,
    private readonly climbs: Climbs,
  ) {
    checkSizes(networks);
    const { surrogate, optimizer } = networks;
    const { core } = climbs;
    const [shape, weights, steering] = [shapeWords(surrogate.shape), surrogate.weights, optimizer].map((array) =>
      core.upload(array),
    );
    this.exports = core.exports<SearchExports>();
    this.address = this.exports.ccgCreateSearch(climbs.address, shape, weights, steering);
  }

  setContext(context: Float64Array): void {
    const at = this.exports.ccgContext(this.address) / 4;
    scaleContext(context, this.networks.surrogate.context, this.climbs.core.f32, at);
  }

  /** The whole search in one call. */
  readonly drive: Driver = ({ context, steps, stepSize }) => {
    this.setContext(context);
    return this.exports.ccgSearch(this.address, steps, stepSize);
  };
}
