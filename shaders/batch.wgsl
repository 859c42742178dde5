// Batches and their loss. The cursor lives on the device, so that a whole epoch runs without the host.

@compute @workgroup_size(WORKGROUP)
fn gather(@builtin(global_invocation_id) id: vec3u) {
  let batch = ops[id.y].operands[0];
  let row = id.x / vectorsPerRow(batch);
  let column = id.x % vectorsPerRow(batch);
  if (row >= batch.rows) { return; }
  let cursor = u32(arena[ops[id.y].operands[3].offset].x);
  let chosen = u32(scalar(ops[id.y].operands[2], 0u, cursor + row));
  arena[at(batch, row, column)] = arena[at(ops[id.y].operands[1], chosen, column)];
}

@compute @workgroup_size(WORKGROUP)
fn squaredError(@builtin(global_invocation_id) id: vec3u) {
  let gradient = ops[id.y].operands[0];
  if (id.x >= gradient.rows) { return; }
  let targets = arena[at(ops[id.y].operands[2], id.x, 0u)];
  let error = arena[at(ops[id.y].operands[1], id.x, 0u)].xy - targets.xy;
  arena[at(gradient, id.x, 0u)] = vec4f(ops[id.y].factor * targets.zw * error, 0.0, 0.0);
  arena[at(ops[id.y].operands[3], id.x, 0u)] += vec4f(targets.zw * error * error, targets.zw);
  if (id.x == 0u) { arena[ops[id.y].operands[4].offset] += vec4f(f32(gradient.rows), 0.0, 0.0, 0.0); }
}
