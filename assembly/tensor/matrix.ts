import { allocate, create } from "../memory";

/** A view of f32 rows. `data` and `pitch` are bytes, and multiples of 16. */
@unmanaged
export class Matrix {
  data: usize;
  rows: i32;
  columns: i32;
  pitch: usize;

  @inline row(index: i32): usize {
    return this.data + usize(index) * this.pitch;
  }

  @inline get(row: i32, column: i32): f32 {
    return load<f32>(this.row(row) + (usize(column) << 2));
  }

  @inline set(row: i32, column: i32, value: f32): void {
    store<f32>(this.row(row) + (usize(column) << 2), value);
  }

  clear(): void {
    memory.fill(this.data, 0, usize(this.rows) * this.pitch);
  }

  /** The bytes of one row, without any padding. */
  @inline get width(): usize {
    return usize(this.columns) << 2;
  }
}

export function padded(count: i32): i32 {
  return (count + 3) & ~3;
}

export function view(data: usize, rows: i32, columns: i32, pitch: usize): Matrix {
  const matrix = create<Matrix>();
  matrix.data = data;
  matrix.rows = rows;
  matrix.columns = columns;
  matrix.pitch = pitch;
  return matrix;
}

export function zeros(rows: i32, columns: i32): Matrix {
  const pitch = usize(padded(columns)) << 2;
  return view(allocate(usize(rows) * pitch), rows, columns, pitch);
}

export function columnsOf(matrix: Matrix, first: i32, columns: i32): Matrix {
  return view(matrix.data + (usize(first) << 2), matrix.rows, columns, matrix.pitch);
}
