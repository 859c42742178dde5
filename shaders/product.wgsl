// Matrix products in 4×4 register tiles. A tile's four rows are the columns of a mat4x4f.

fn loadTile(first: u32, stride: u32) -> mat4x4f {
  return mat4x4f(arena[first], arena[first + stride], arena[first + 2u * stride], arena[first + 3u * stride]);
}

fn storeTile(first: u32, stride: u32, tile: mat4x4f) {
  arena[first] = tile[0];
  arena[first + stride] = tile[1];
  arena[first + 2u * stride] = tile[2];
  arena[first + 3u * stride] = tile[3];
}

// `extra` is the addend or, for a slope, the activation's output.
fn finish(sum: vec4f, extra: vec4f, mode: u32) -> vec4f {
  switch mode {
    case 0u: { return sum + extra; }
    case RELU, SMOOTH: { return rectify(sum + extra, mode); }
    case SIGMOID: { return sigmoid(sum + extra); }
    case RELU_SLOPE: { return sum * isPositive(extra); }
    case SMOOTH_SLOPE: {
      let square = (extra + 0.5) * (extra + 0.5);
      return sum * square / (square + 0.25);
    }
    default: { return sum; }
  }
}

@compute @workgroup_size(WORKGROUP)
fn product(@builtin(global_invocation_id) id: vec3u) {
  let out = ops[id.y].operands[0];
  let a = ops[id.y].operands[1];
  let b = ops[id.y].operands[2];
  let row = 4u * (id.x / vectorsPerRow(out));
  let column = id.x % vectorsPerRow(out);
  if (row >= out.rows) { return; }

  var sum = mat4x4f();
  for (var k = 0u; k < a.columns / 4u; k++) {
    sum += loadTile(at(b, 4u * k, column), b.stride) * loadTile(at(a, row, k), a.stride);
  }
  let extra = ops[id.y].operands[3];
  for (var i = 0u; i < 4u; i++) {
    arena[at(out, row + i, column)] = finish(sum[i], arena[at(extra, row + i, column)], ops[id.y].mode);
  }
}

var<workgroup> weightSums: array<mat4x4f, WORKGROUP>;
var<workgroup> biasSums: array<vec4f, WORKGROUP>;

@compute @workgroup_size(WORKGROUP)
fn weightGradient(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let weight = ops[id.y].operands[0];
  let input = ops[id.y].operands[2];
  let gradient = ops[id.y].operands[3];
  let slice = id.x % SLICES;
  let tileRow = id.x / SLICES / vectorsPerRow(weight);
  let column = id.x / SLICES % vectorsPerRow(weight);
  let inside = 4u * tileRow < weight.rows;

  var sum = mat4x4f();
  var bias = vec4f();
  for (var k = 4u * slice; k < select(0u, input.rows, inside); k += 4u * SLICES) {
    let tile = loadTile(at(gradient, k, column), gradient.stride);
    sum += tile * transpose(loadTile(at(input, k, tileRow), input.stride));
    bias += tile[0] + tile[1] + tile[2] + tile[3];
  }
  weightSums[lane] = sum;
  biasSums[lane] = bias;
  workgroupBarrier();
  if (!inside || slice != 0u) { return; }

  for (var other = 1u; other < SLICES; other++) {
    sum += weightSums[lane + other];
    bias += biasSums[lane + other];
  }
  storeTile(at(weight, 4u * tileRow, column), weight.stride, sum);
  if (tileRow == 0u) { arena[at(ops[id.y].operands[1], 0u, column)] = bias; }
}

@compute @workgroup_size(WORKGROUP)
fn transposed(@builtin(global_invocation_id) id: vec3u) {
  let out = ops[id.y].operands[0];
  let matrix = ops[id.y].operands[1];
  let tileRow = id.x / vectorsPerRow(out);
  let column = id.x % vectorsPerRow(out);
  if (4u * tileRow >= out.rows) { return; }
  let tile = loadTile(at(matrix, 4u * column, tileRow), matrix.stride);
  storeTile(at(out, 4u * tileRow, column), out.stride, transpose(tile));
}
