// A packed model: its shape, the scalings of its inputs in f64, then the weights of both networks in f32.

import { Doubles } from "../linalg/vectors";
import { LSTM_WEIGHTS } from "../search/lstm";
import { ridgeWeights } from "../search/ridge";
import { MOST_HIDDEN_LAYERS, SHAPE_BYTES, Shape } from "../search/surrogate";
import { RELU, SMOOTH } from "../tensor/activation";
import { allFinite } from "./block";

// With these, no count below overflows.
const MOST_INPUTS: u32 = 4096;
const WIDEST: u32 = 4096;

function isWidth(width: u32): bool {
  return width > 0 && width <= WIDEST && width % 4 == 0;
}

@unmanaged
export class Model extends Shape {
  get contextSize(): i32 {
    return this.plan + this.parameters;
  }

  /** The centres of the context's scaling, then its scales. */
  get contextScaling(): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + SHAPE_BYTES);
  }

  get scenarioScaling(): Doubles {
    return this.contextScaling.from(2 * this.contextSize);
  }

  get surrogate(): usize {
    return changetype<usize>(this.scenarioScaling.from(2 * this.uncertain));
  }

  get optimizer(): usize {
    return this.surrogate + (usize(this.surrogateWeights()) << 2);
  }

  surrogateWeights(): i32 {
    const identities = this.contextSize - this.tied(this.plan) + this.uncertain - this.tied(this.uncertain);
    let count = 2 * identities * this.element + 2 * (this.element + 1) * this.embedding;
    let below = 2 * this.embedding;
    for (let i = 0; i < this.layers; i++) {
      count += (below + 1) * this.hidden(i);
      below = this.hidden(i);
    }
    return count + (below + 1) * 4 + ridgeWeights(this.contextSize, this.uncertain, this.gates, this.ridges);
  }

  /** Whether `bytes` bytes from here describe a model that is safe to run. */
  isSound(bytes: i32): bool {
    if (bytes < SHAPE_BYTES || !this.hasSoundShape()) return false;
    const inputs = this.contextSize + this.uncertain;
    const weights = this.surrogateWeights() + LSTM_WEIGHTS;
    if (bytes != SHAPE_BYTES + 16 * inputs + 4 * weights) return false;
    for (let j = 0; j < this.contextSize; j++) if (!(this.contextScaling[this.contextSize + j] > 0)) return false;
    for (let j = 0; j < this.uncertain; j++) if (!(this.scenarioScaling[this.uncertain + j] > 0)) return false;
    return (
      allFinite<f64>(changetype<usize>(this.contextScaling), 2 * inputs) && allFinite<f32>(this.surrogate, weights)
    );
  }

  hasSoundShape(): bool {
    if (u32(this.plan) > MOST_INPUTS || u32(this.parameters) > MOST_INPUTS) return false;
    if (this.uncertain < 1 || u32(this.uncertain) > MOST_INPUTS) return false;
    if (this.layers < 1 || this.layers > MOST_HIDDEN_LAYERS || u32(this.identities) > 1) return false;
    for (let i = 0; i < this.layers; i++) if (!isWidth(this.hidden(i))) return false;
    if ((this.gates != 0 || this.ridges != 0) && !(isWidth(this.gates) && isWidth(this.ridges))) return false;
    return isWidth(this.element) && isWidth(this.embedding) && (this.activation == RELU || this.activation == SMOOTH);
  }
}
