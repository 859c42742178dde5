// The learned optimizer's features (13) and update (10). assembly/tensor/update.ts explains the limits.

const SMALLEST_NORM = 1e-9;
const LARGEST_GRADIENT = 100.0;
const SMALLEST_STEP = 1e-4;
const LAST_FREE_STEP = 3u;

fn fade(step: u32) -> f32 {
  return 1.0 / f32(1u << (2u * min(15u, max(step, LAST_FREE_STEP) - LAST_FREE_STEP)));
}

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
    let magnitude = 3.0 * (abs(slope) - 0.5) / (abs(slope) + 0.5);
    arena[at(out, row, 0u)] = vec4f(slope, scalar(normals, start, j), arena[at(moves, row, 0u)].z, magnitude);
  }
}

@compute @workgroup_size(WORKGROUP)
fn perturb(@builtin(global_invocation_id) id: vec3u) {
  let controls = ops[id.y].operands[0];
  if (id.x >= controls.rows) { return; }
  let value = arena[at(controls, id.x, 0u)];
  let scaled = value * arena[at(ops[id.y].operands[1], id.x, 0u)];
  arena[at(controls, id.x, 0u)] = scaled / (scaled + (1.0 - value));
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
  let descent = rate * z.x + fade(ops[id.y].count) * controls.z * momentum;
  arena[at(moves, id.x, 0u)] = vec4f(-reach * descent, reach * rate, momentum, 0.0);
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
  let loss = arena[at(ops[id.y].operands[6], row, 0u)];
  var dPoint = 0.0;
  for (var i = 0u; i < jacobian.columns; i++) {
    let dLanded = arena[at(laterCarry, first + i, 0u)].x + loss.w * arena[at(laterFeatures, first + i, 0u)].x;
    dPoint += scalar(jacobian, row, i) * dLanded;
  }
  let z = arena[at(ops[id.y].operands[1], row, 0u)];
  let controls = arena[at(controlRows, row, 0u)];
  let normal = arena[at(laterFeatures, row, 0u)].y;
  let dMove = -ops[id.y].factor * dPoint;
  let dPush = dMove * fade(ops[id.y].count);
  let dMomentum = arena[at(laterCarry, row, 0u)].y + dPush * controls.z;
  let dControls = vec4f(dMove * (z.x + normal), dMomentum * (z.z - z.x), dPush * mix(z.x, z.z, controls.y), 0.0);
  arena[at(controlRows, row, 0u)] = dControls * controls * (1.0 - controls) + vec4f(loss.xyz, 0.0);
  arena[at(ops[id.y].operands[4], row, 0u)] = vec4f(dPoint, dMomentum * controls.y, 0.0, 0.0);
}
