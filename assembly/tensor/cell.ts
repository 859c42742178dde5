// The LSTM cell. A row of `gates` holds the input, forget, output and candidate gates side by side.
import { Simd } from "./activation";
import { Matrix } from "./matrix";

export function cell(gates: Matrix, previous: Matrix, kept: Matrix, hidden: Matrix, hiddenCopy: Matrix): void {
  const width = kept.width;
  for (let row = 0; row < gates.rows; row++) {
    const input = gates.row(row);
    const candidate = input + 3 * width;
    for (let at = input; at < candidate; at += 16) v128.store(at, Simd.sigmoid(v128.load(at)));
    for (let at = candidate; at < candidate + width; at += 16) v128.store(at, Simd.tanh(v128.load(at)));
  }
  // A second pass, so that no division waits for the one before it.
  for (let row = 0; row < gates.rows; row++) {
    const before = previous.row(row);
    const after = kept.row(row);
    const first = hidden.row(row);
    const second = hiddenCopy.row(row);
    for (let at: usize = 0, input = gates.row(row); at < width; at += 16, input += 16) {
      const added = f32x4.mul(v128.load(input), v128.load(input + 3 * width));
      const state = Simd.multiplyAdd(v128.load(input + width), v128.load(before + at), added);
      const output = f32x4.mul(v128.load(input + 2 * width), Simd.tanh(state));
      v128.store(after + at, state);
      v128.store(first + at, output);
      v128.store(second + at, output);
    }
  }
}

export function cellGradient(
  gates: Matrix,
  previous: Matrix,
  kept: Matrix,
  fromAbove: Matrix,
  fromLater: Matrix,
  dKept: Matrix,
  dPrevious: Matrix,
): void {
  const width = kept.width;
  for (let row = 0; row < gates.rows; row++) {
    for (let at: usize = 0, gate = gates.row(row); at < width; at += 16, gate += 16) {
      const input = v128.load(gate);
      const forget = v128.load(gate + width);
      const output = v128.load(gate + 2 * width);
      const candidate = v128.load(gate + 3 * width);
      const squashed = Simd.tanh(v128.load(kept.row(row) + at));
      const dHidden = f32x4.add(v128.load(fromAbove.row(row) + at), v128.load(fromLater.row(row) + at));
      const dState = f32x4.add(v128.load(dKept.row(row) + at), Simd.throughTanh(f32x4.mul(dHidden, output), squashed));
      v128.store(gate, Simd.throughSigmoid(f32x4.mul(dState, candidate), input));
      v128.store(gate + width, Simd.throughSigmoid(f32x4.mul(dState, v128.load(previous.row(row) + at)), forget));
      v128.store(gate + 2 * width, Simd.throughSigmoid(f32x4.mul(dHidden, squashed), output));
      v128.store(gate + 3 * width, Simd.throughTanh(f32x4.mul(dState, input), candidate));
      v128.store(dPrevious.row(row) + at, f32x4.mul(dState, forget));
    }
  }
}
