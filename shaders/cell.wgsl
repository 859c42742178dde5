// The LSTM cell. An invocation handles four units of one row.

@compute @workgroup_size(WORKGROUP)
fn cell(@builtin(global_invocation_id) id: vec3u) {
  let memory = ops[id.y].operands[2];
  let width = vectorsPerRow(memory);
  let row = id.x / width;
  let column = id.x % width;
  if (row >= memory.rows) { return; }

  let gates = at(ops[id.y].operands[0], row, column);
  let input = sigmoid(arena[gates]);
  let forget = sigmoid(arena[gates + width]);
  let output = sigmoid(arena[gates + 2u * width]);
  let candidate = fastTanh(arena[gates + 3u * width]);
  arena[gates] = input;
  arena[gates + width] = forget;
  arena[gates + 2u * width] = output;
  arena[gates + 3u * width] = candidate;

  let kept = forget * arena[at(ops[id.y].operands[1], row, column)] + input * candidate;
  let hidden = output * fastTanh(kept);
  arena[at(memory, row, column)] = kept;
  arena[at(ops[id.y].operands[3], row, column)] = hidden;
  arena[at(ops[id.y].operands[4], row, column)] = hidden;
}

@compute @workgroup_size(WORKGROUP)
fn cellGradient(@builtin(global_invocation_id) id: vec3u) {
  let memory = ops[id.y].operands[2];
  let width = vectorsPerRow(memory);
  let row = id.x / width;
  let column = id.x % width;
  if (row >= memory.rows) { return; }

  let gates = at(ops[id.y].operands[0], row, column);
  let input = arena[gates];
  let forget = arena[gates + width];
  let output = arena[gates + 2u * width];
  let candidate = arena[gates + 3u * width];
  let previous = arena[at(ops[id.y].operands[1], row, column)];
  let squashed = fastTanh(arena[at(memory, row, column)]);

  let dHidden = arena[at(ops[id.y].operands[3], row, column)] + arena[at(ops[id.y].operands[4], row, column)];
  let dMemory = arena[at(ops[id.y].operands[5], row, column)] + dHidden * output * (1.0 - squashed * squashed);
  arena[gates] = dMemory * candidate * input * (1.0 - input);
  arena[gates + width] = dMemory * previous * forget * (1.0 - forget);
  arena[gates + 2u * width] = dHidden * squashed * output * (1.0 - output);
  arena[gates + 3u * width] = dMemory * input * (1.0 - candidate * candidate);
  arena[at(ops[id.y].operands[6], row, column)] = dMemory * forget;
}
