// The learned optimizer's features (13) and update (10). assembly/tensor/update.ts explains the limits.

const SMALLEST_NORM = 1e-9;
const LARGEST_GRADIENT = 100.0;
const SMALLEST_STEP = 1e-4;

@compute @workgroup_size(WORKGROUP)
fn features(@builtin(global_invocation_id) id: vec3u) {
  let out = ops[id.y].operands[0];
  let gradient = ops[id.y].operands[1];
  let span = ops[id.y].operands[2];
  let normals = ops[id.y].operands[3];
  let moves = ops[id.y].operands[4];
  let start = id.x;
  if (start >= gradient.rows) { return; }

  let scaleAt = at(ops[id.y].operands[5], start, 0u);
  var scale = arena[scaleAt].x;
  if (scale == 0.0) {
    var squares = 0.0;
    for (var group = 0u; group < vectorsPerRow(gradient); group++) {
      let slopes = arena[at(gradient, start, group)] * arena[at(span, 0u, group)];
      squares += dot(slopes, slopes);
    }
    scale = 1.0 / max(sqrt(squares / f32(gradient.columns)), SMALLEST_NORM);
    arena[scaleAt] = vec4f(scale, 0.0, 0.0, 0.0);
  }
  for (var j = 0u; j < gradient.columns; j++) {
    let row = start * gradient.columns + j;
    let slope = clamp(scalar(gradient, start, j) * scalar(span, 0u, j) * scale, -LARGEST_GRADIENT, LARGEST_GRADIENT);
    arena[at(out, row, 0u)] = vec4f(slope, scalar(normals, start, j), arena[at(moves, row, 0u)].z, 0.0);
  }
}

@compute @workgroup_size(WORKGROUP)
fn propose(@builtin(global_invocation_id) id: vec3u) {
  let moves = ops[id.y].operands[0];
  if (id.x >= moves.rows) { return; }
  let z = arena[at(ops[id.y].operands[1], id.x, 0u)];
  let controls = arena[at(ops[id.y].operands[2], id.x, 0u)];
  let reach = ops[id.y].factor;

  let rate = max(controls.x, SMALLEST_STEP);
  let momentum = mix(z.x, z.z, controls.y);
  arena[at(moves, id.x, 0u)] = vec4f(-reach * (rate * z.x + controls.z * momentum), reach * rate, momentum, 0.0);
}

@compute @workgroup_size(WORKGROUP)
fn proposeGradient(@builtin(global_invocation_id) id: vec3u) {
  let controlRows = ops[id.y].operands[0];
  let laterFeatures = ops[id.y].operands[2];
  let jacobian = ops[id.y].operands[3];
  let laterCarry = ops[id.y].operands[5];
  let row = id.x;
  if (row >= controlRows.rows) { return; }

  let first = row - row % jacobian.columns;
  var dPoint = 0.0;
  for (var i = 0u; i < jacobian.columns; i++) {
    let dLanded = arena[at(laterCarry, first + i, 0u)].x + arena[at(laterFeatures, first + i, 0u)].x;
    dPoint += scalar(jacobian, row, i) * dLanded;
  }
  let z = arena[at(ops[id.y].operands[1], row, 0u)];
  let controls = arena[at(controlRows, row, 0u)];
  let normal = arena[at(laterFeatures, row, 0u)].y;
  let dMove = -ops[id.y].factor * dPoint;
  let dMomentum = arena[at(laterCarry, row, 0u)].y + dMove * controls.z;
  let dControls = vec4f(dMove * (z.x + normal), dMomentum * (z.z - z.x), dMove * mix(z.x, z.z, controls.y), 0.0);
  arena[at(controlRows, row, 0u)] = dControls * controls * (1.0 - controls);
  arena[at(ops[id.y].operands[4], row, 0u)] = vec4f(dPoint, dMomentum * controls.y, 0.0, 0.0);
}
