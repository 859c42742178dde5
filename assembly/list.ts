import { allocate, create } from "./memory";

/** A growing list of records or i32s. It grows at the top of the stack, so not while a later mark is to be released. */
@unmanaged
export class List<T> {
  length: i32;
  private capacity: i32;
  data: usize;

  @inline @operator("[]") get(i: i32): T {
    return load<T>(this.data + (usize(i) << 2));
  }

  @inline @operator("[]=") set(i: i32, item: T): void {
    store<T>(this.data + (usize(i) << 2), item);
  }

  push(item: T): void {
    if (this.length == this.capacity) {
      this.capacity = 2 * this.capacity + 8;
      const wider = allocate(usize(this.capacity) << 2);
      memory.copy(wider, this.data, usize(this.length) << 2);
      this.data = wider;
    }
    this.set(this.length++, item);
  }

  remove(at: i32): void {
    this.length--;
    for (let i = at; i < this.length; i++) this.set(i, this.get(i + 1));
  }

  includes(item: T): bool {
    for (let i = 0; i < this.length; i++) if (this.get(i) == item) return true;
    return false;
  }
}

export function newList<T>(): List<T> {
  return create<List<T>>();
}

/** Keeps a list in the order of `precedes`, with the newest last among equals. */
export function insertRanked<T>(list: List<T>, item: T): void {
  let at = list.length;
  list.push(item);
  for (; at > 0 && item.precedes(list[at - 1]); at--) list[at] = list[at - 1];
  list[at] = item;
}
