// Reads the body that src/api/packing/body.ts writes, in the same order; docs/wasm-abi.md gives its layout.
// Every count and index is checked here, so that nothing later can read or write astray.

import { OPERATION_COUNT } from "../../src/portable/formulas";
import { MOST_FIRST_STAGE_ROWS, MOST_PLAN_COLUMNS, MOST_TIED_COLUMNS } from "../../src/portable/limits";
import { degreeOf } from "../../src/portable/slots";
import { Traits } from "../adversary/context";
import { boundFits } from "../bound";
import { Learning, Problem, WarmStart } from "../ccg/problem";
import { Ints } from "../linalg/vectors";
import { create, hasRoom, mark, release } from "../memory";
import { instanceWith, Scales, scaled, settleNumbers, sizesOf } from "../problem/binding";
import { Formulas } from "../problem/formulas";
import { Instance } from "../problem/instance";
import { structureOf } from "../recourse/elimination";
import { HISTORY_LENGTH } from "../recourse/history";
import { Structure } from "../recourse/structure";
import { setLoad } from "../sets";
import { LoadedSet } from "../sets/set";
import { checkEnvelope, HEADER_BYTES, MODEL_MAGIC } from "./block";
import { Fault } from "./errors";
import { Model } from "./model";
import { readPieces } from "./pieces";
import { ANY, Reader } from "./reader";
import { roomToSearch } from "./search";

// These keep every count below from overflowing.
const MOST_NAMES: i32 = 10_000;
const MOST_ITEMS: i32 = 1 << 22;
const HIGHEST_DEGREE: i32 = 32;
const WIDEST_SCALE: f64 = 1e100;

/**
 * Returns the problem's address or a fault. It keeps pointers into `body`. For the library's own body, `lent` is the
 * address of a model whose numbers it has checked, and running out of memory may trap. For any other it is 0.
 */
export function readProblem(body: usize, bytes: i32, lent: usize): i32 {
  const room = lent ? 0 : 32 * u64(bytes) + (1 << 20);
  if (!hasRoom(room)) return Fault.Memory;
  const reader = Reader.create(body, bytes);
  const problem = create<Problem>();
  // The names, which are for the embedder.
  reader.take(ANY, 1);
  problem.form = readForm(reader);
  if (!reader.isSound) return Fault.Corrupt;
  readParameters(reader, problem);
  problem.scales = readScales(reader, problem.form);
  const block = reader.take(ANY, 1);
  if (!reader.isSound) return Fault.Corrupt;
  const set = setLoad(block, reader.length);
  if (set < 0) return set == Fault.Memory ? set : Fault.Corrupt;
  if (!hasRoom(room)) return Fault.Memory;
  problem.set = changetype<LoadedSet>(set);
  readGeometry(reader, problem);
  if (reader.index(2)) problem.learning = readLearning(reader, problem, lent);
  if (!reader.require(reader.bytesLeft == 0)) return Fault.Corrupt;
  return finish(problem) ? changetype<i32>(problem) : Fault.Corrupt;
}

function readForm(reader: Reader): Instance {
  const form = create<Instance>();
  form.columnCount = reader.index(MOST_ITEMS);
  form.planCount = reader.index(min(form.columnCount, MOST_PLAN_COLUMNS) + 1);
  form.rowCount = reader.index(MOST_ITEMS);
  form.firstStageRows = reader.index(min(form.rowCount, MOST_FIRST_STAGE_ROWS) + 1);
  form.scenarioCount = reader.index(MOST_NAMES + 1);
  form.rowStart = reader.starts(form.rowCount);
  form.rowConstantSlot = reader.total;
  form.rowColumn = reader.indices(reader.total, form.columnCount);
  form.quadraticFirst = reader.indices(ANY, form.columnCount);
  form.quadraticSecond = reader.indices(reader.length, form.columnCount);
  form.costSlot = form.rowConstantSlot + form.rowCount;
  form.quadraticSlot = form.costSlot + form.columnCount;
  form.constantSlot = form.quadraticSlot + reader.length;
  form.monomialCount = reader.index(MOST_ITEMS);
  form.monomialStart = reader.starts(form.monomialCount);
  form.monomialFactor = reader.indices(reader.total, form.scenarioCount);
  form.termStart = reader.starts(form.constantSlot + 1);
  form.termMonomial = reader.indices(reader.total, form.monomialCount);
  if (reader.require(form.monomialCount > 0) && reader.require(isOrderly(form))) {
    form.integer = Ints.allocate(form.columnCount);
  }
  return form;
}

/** What the solver takes for granted of a compiled problem. */
function isOrderly(form: Instance): bool {
  for (let i = 0; i < form.rowCount; i++) {
    for (let e = form.rowStart[i]; e < form.rowStart[i + 1]; e++) {
      if (e > form.rowStart[i] && form.rowColumn[e] <= form.rowColumn[e - 1]) return false;
      if (i < form.firstStageRows && form.rowColumn[e] >= form.planCount) return false;
    }
  }
  for (let k = 0; k < form.quadraticCount; k++) if (form.quadraticFirst[k] > form.quadraticSecond[k]) return false;
  for (let t = form.termStart[form.quadraticSlot]; t < form.termStart[form.constantSlot]; t++) {
    if (form.termMonomial[t] != 0) return false;
  }
  for (let m = 0; m < form.monomialCount; m++) {
    if ((degreeOf(form, m) == 0) != (m == 0) || degreeOf(form, m) > HIGHEST_DEGREE) return false;
  }
  return true;
}

function readParameters(reader: Reader, problem: Problem): void {
  const formulas = create<Formulas>();
  problem.formulas = formulas;
  problem.sense = reader.index(2) ? -1 : 1;
  problem.isDelicate = reader.index(2) != 0;
  problem.hasParametricProducts = reader.index(problem.form.columnCount <= MOST_TIED_COLUMNS ? 2 : 1) != 0;
  problem.parameters = reader.doubles(ANY);
  formulas.parameterCount = reader.length;
  problem.ranges = reader.doubles(formulas.parameterCount);
  problem.isFixed = reader.indices(formulas.parameterCount, 2);

  const first = 1 + formulas.parameterCount;
  formulas.operation = reader.indices(ANY, OPERATION_COUNT);
  formulas.count = reader.length;
  formulas.start = reader.starts(formulas.count);
  formulas.operand = reader.indices(reader.total, first + formulas.count);
  formulas.weight = reader.doubles(reader.total);
  for (let f = 0; f < formulas.count && reader.isSound; f++) reader.require(formulas.start[f + 1] > formulas.start[f]);

  formulas.numberCount = problem.form.termCount + 2 * problem.form.constraintCount;
  formulas.base = reader.anyDoubles(formulas.numberCount);
  formulas.partEntry = reader.indices(ANY, formulas.numberCount);
  formulas.partCount = reader.length;
  formulas.partValue = reader.indices(formulas.partCount, first + formulas.count);
  formulas.partWeight = reader.doubles(formulas.partCount);
}

function readScales(reader: Reader, form: Instance): Scales {
  const scales = create<Scales>();
  scales.column = reader.within(form.columnCount, 1 / WIDEST_SCALE, WIDEST_SCALE);
  scales.row = reader.within(form.rowCount, 1 / WIDEST_SCALE, WIDEST_SCALE);
  scales.cost = reader.number(1 / WIDEST_SCALE, WIDEST_SCALE);
  return scales;
}

function readGeometry(reader: Reader, problem: Problem): void {
  const n = problem.form.scenarioCount;
  const traits = create<Traits>();
  problem.traits = traits;
  reader.require(problem.set.n == n);
  traits.isConvex = reader.index(2);
  traits.isPolytope = reader.index(2);
  traits.isCut = reader.index(2);
  traits.wholeCount = reader.index(n + 1);
  traits.whole = reader.indices(traits.wholeCount, n);
  traits.steps = reader.within(3, 0, Infinity);
  problem.pointCount = reader.index(i32.MAX_VALUE / max(n, 64));
  problem.points = reader.doubles(problem.pointCount * n);
  const before = reader.bytesLeft;
  problem.pieces = readPieces(reader, n);
  problem.pieceBytes = u64(before - reader.bytesLeft);
}

function readLearning(reader: Reader, problem: Problem, lent: usize): Learning {
  const learning = create<Learning>();
  const parameterCount = problem.formulas.parameterCount;
  const inputs = problem.form.planCount + parameterCount;
  const block = reader.take(ANY, 1);
  const model = changetype<Model>(lent ? lent : block + HEADER_BYTES);
  const bytes = reader.length;
  const isSound = lent
    ? model.hasSoundShape()
    : checkEnvelope(block, bytes, MODEL_MAGIC) == 0 && model.isSound(bytes - HEADER_BYTES);
  if (reader.require(isSound)) {
    reader.require(model.uncertain == problem.set.n && model.contextSize == inputs);
  }
  learning.model = model;
  learning.starts = 1 + reader.index(64);
  learning.steps = reader.index(1001);
  learning.stepSize = reader.number(1, Infinity);
  learning.order = reader.indices(inputs, inputs);
  learning.lowest = reader.doubles(parameterCount);
  learning.highest = reader.doubles(parameterCount);
  learning.isTrusted = reader.index(2) != 0;
  return learning;
}

/** Binds the packed parameters, whose instance sets the sizes that others are held to. */
function finish(problem: Problem): bool {
  const given = instanceWith(problem.form, problem.formulas.numbersFor(problem.parameters));
  if (!settleNumbers(given)) return false;
  const instance = scaled(given, problem.scales);
  problem.sizes = sizesOf(instance, problem.set);
  problem.warmStart = WarmStart.create(problem.form, problem.formulas.parameterCount);
  const position = mark();
  const isSound = settleNumbers(instance) && structureOf(instance).suitsKernel;
  release(position);
  return isSound;
}

/** Enough to bind a problem and find its structure. */
export function roomToBind(problem: Problem): u64 {
  const form = problem.form;
  const formulas = problem.formulas;
  const tied = problem.hasParametricProducts ? u64(form.columnCount) : 0;
  const items = form.termCount + form.constantSlot + form.monomialCount + formulas.parameterCount + formulas.count;
  return 128 * u64(items + form.scenarioCount) + 16 * tied * tied + 65536;
}

/** More than a solve takes to set up its kernels, master and tree, or allocates between two pauses. */
export function roomToSolve(problem: Problem, structure: Structure, mayProve: bool): u64 {
  const form = problem.form;
  const n = u64(form.scenarioCount);
  const free = u64(structure.freeCount) + 64;
  const dense = free * (structure.isQuadratic ? free : min(free, u64(2 * form.constraintCount) + 400));
  const plan = u64(form.planCount) + 32;
  const master = plan * (8 * plan + u64(form.firstStageRows));
  let room = 4 * roomToBind(problem) + 256 * dense + 64 * master + 64 * n * min(n, 200) + 4096 * n + (1 << 19);
  const learning = problem.learning;
  if (structure.isQuadratic) room += u64(HISTORY_LENGTH) * (16 * (free + plan + n) + 64);
  if (learning) room += roomToSearch(learning.model, learning.starts) + 160 * n * n + 32768 * n;
  if (mayProve && problem.pieces.length > 0 && boundFits(structure)) {
    room +=
      16 * (n + 2) * (n + 2) * u64(form.columnCount + form.monomialCount + 256) +
      8 * (n + 2) * problem.pieceBytes +
      8192 * n;
  }
  return room;
}
