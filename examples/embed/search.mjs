// Projects a point and searches for the worst case with core.wasm alone. docs/wasm-abi.md describes the calls.
//   node search.mjs DIRECTORY
import { readFile } from "node:fs/promises";
import { join } from "node:path";

const read = (name) => readFile(join(process.argv[2] ?? "packed", name));
const core = (await WebAssembly.instantiate(await read("core.wasm"))).instance.exports;

function checked(result) {
  if (result < 0) throw new Error(`core.wasm returned error ${result}`);
  return result;
}

// Any call may grow the memory, which detaches every view of it, so views are made at the last moment.
function put(array) {
  const address = checked(core.l2o_alloc(array.byteLength));
  new Uint8Array(core.memory.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
  return address;
}

const get = (address, count) => Array.from(new Float64Array(core.memory.buffer, address, count));
const load = (loader, bytes) => checked(loader(put(bytes), bytes.length));

const model = load(core.l2o_load_model, await read("model.bin"));
const set = load(core.l2o_load_set, await read("set.bin"));
const n = core.l2o_dimension(set);

const point = put(Float64Array.of(0.5, -0.5, 0.4, 0.2, 0));
checked(core.l2o_project(set, point, n));

// The plan u[0,1] and u[0,2], then the four start temperatures.
const context = Float64Array.of(-1.2, 0.6, 2.4, 1.2, -1.6, 0.6);
const [COST, STARTS, STEPS, SEED] = [0, 16, 12, 1];
const rowLength = n + 2;
const room = STARTS * rowLength;
const out = put(new Float64Array(room));
const found = checked(core.l2o_search(model, set, put(context), context.length, COST, STARTS, STEPS, SEED, out, room));

const scenarios = Array.from({ length: found }, (_, i) => get(out + 8 * i * rowLength, n));
console.log(JSON.stringify({ projected: get(point, n), context: [...context], scenarios }));
