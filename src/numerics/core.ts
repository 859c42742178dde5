interface MemoryExports {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  mark(): number;
  release(position: number): void;
}

/** Of a record in the core: an integer or an address, or an array whose address it holds. */
export type Field = number | Int32Array | Float64Array;

/** One instance of core.wasm. Its memory is a stack: see assembly/memory.ts. */
export class Core {
  private readonly instance: MemoryExports;
  private readonly bottom: number;
  private doubles = new Float64Array(0);
  private floats = new Float32Array(0);
  private integers = new Int32Array(0);
  private octets = new Uint8Array(0);

  constructor(module: WebAssembly.Module) {
    this.instance = new WebAssembly.Instance(module).exports as unknown as MemoryExports;
    this.bottom = this.mark();
  }

  /** The exports, seen through the interface that the caller's part of assembly/ implements. */
  exports<T>(): T {
    return this.instance as unknown as T;
  }

  get memoryBytes(): number {
    return this.instance.memory.buffer.byteLength;
  }

  // Views of the whole memory. Any allocation may detach them, so read them again afterwards.
  get f64(): Float64Array {
    if (this.doubles.length === 0) this.doubles = new Float64Array(this.instance.memory.buffer);
    return this.doubles;
  }

  get f32(): Float32Array {
    if (this.floats.length === 0) this.floats = new Float32Array(this.instance.memory.buffer);
    return this.floats;
  }

  get i32(): Int32Array {
    if (this.integers.length === 0) this.integers = new Int32Array(this.instance.memory.buffer);
    return this.integers;
  }

  get bytes(): Uint8Array {
    if (this.octets.length === 0) this.octets = new Uint8Array(this.instance.memory.buffer);
    return this.octets;
  }

  /** The byte address of a zeroed block. */
  allocate(bytes: number): number {
    if (!(bytes >= 0 && bytes < 2 ** 31)) throw new RangeError(`cannot allocate ${bytes} bytes in WebAssembly`);
    return this.instance.allocate(bytes);
  }

  /** Copies an array into a new block and returns its byte address. */
  upload(array: Float64Array | Float32Array | Int32Array | Uint8Array): number {
    const address = this.allocate(array.byteLength);
    if (array instanceof Float64Array) this.f64.set(array, address / 8);
    else if (array instanceof Int32Array) this.i32.set(array, address / 4);
    else if (array instanceof Float32Array) this.f32.set(array, address / 4);
    else this.bytes.set(array, address);
    return address;
  }

  /** Uploads the arrays among the fields, and then the record. */
  record(fields: readonly Field[]): number {
    return this.upload(new Int32Array(fields.map((field) => (typeof field === "number" ? field : this.upload(field)))));
  }

  /** A copy of the doubles at a byte address. */
  read(address: number, count: number): Float64Array {
    return this.f64.slice(address / 8, address / 8 + count);
  }

  mark(): number {
    return this.instance.mark();
  }

  /** Frees everything allocated since `mark()` returned `position`; by default, everything. */
  release(position = this.bottom): void {
    this.instance.release(position);
  }
}
