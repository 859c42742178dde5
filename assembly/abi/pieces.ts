// Reads the pieces of bound/description.ts, in groups that share their conditions and curves.

import { MOST_PIECES } from "../../src/portable/limits";
import { Condition, Curve, Piece } from "../bound/description";
import { Ints } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Reader } from "./reader";

const MOST_RECORDS: i32 = 32768;
const MOST_COMPONENTS: i32 = 100;
/** More names than a tree can take, and few enough that no count below overflows. */
const MOST_NAMES: i32 = 200;

export function readPieces(reader: Reader, n: i32): List<i32> {
  const pieces = newList<i32>();
  for (let groups = reader.index(n <= MOST_NAMES ? MOST_PIECES + 1 : 1); groups > 0 && reader.isSound; groups--) {
    const kink = reader.anyDoubles(n);
    const whole = reader.indices(n, 2);
    const conditionCount = reader.index(MOST_RECORDS);
    const conditions = Ints.allocate(conditionCount);
    for (let k = 0; k < conditionCount && reader.isSound; k++)
      conditions[k] = changetype<i32>(readCondition(reader, n));
    const curves = newList<i32>();
    for (let k = reader.index(MOST_RECORDS); k > 0 && reader.isSound; k--)
      curves.push(changetype<i32>(readCurve(reader, n)));
    for (let k = reader.index(MOST_PIECES + 1 - pieces.length); k > 0 && reader.isSound; k--) {
      const piece = readPiece(reader, n, curves);
      piece.kink = kink;
      piece.whole = whole;
      piece.conditionCount = conditionCount;
      piece.conditions = conditions;
      pieces.push(changetype<i32>(piece));
    }
  }
  return pieces;
}

function readCondition(reader: Reader, n: i32): Condition {
  const condition = create<Condition>();
  condition.slope = reader.doubles(n);
  condition.limit = reader.doubles(1);
  condition.isFlat = reader.index(2);
  condition.formCount = reader.index(MOST_RECORDS);
  condition.formStart = reader.starts(condition.formCount);
  condition.formName = reader.indices(reader.total, n);
  condition.formWeight = reader.doubles(reader.total);
  condition.formConstant = reader.doubles(condition.formCount);
  return condition;
}

function readCurve(reader: Reader, n: i32): Curve {
  const curve = create<Curve>();
  curve.count = reader.index(MOST_COMPONENTS + 1);
  reader.require(curve.count > 0);
  curve.level = reader.doubles(curve.count);
  curve.mean = reader.doubles(curve.count * n);
  curve.precision = reader.doubles(curve.count * n * n);
  return curve;
}

function readPiece(reader: Reader, n: i32, curves: List<i32>): Piece {
  const piece = create<Piece>();
  piece.lower = reader.doubles(n);
  piece.upper = reader.doubles(n);
  piece.curveCount = reader.index(min(curves.length, MOST_NAMES) + 1);
  piece.curves = reader.indices(piece.curveCount, curves.length);
  for (let k = 0; k < reader.length; k++) piece.curves[k] = curves[piece.curves[k]];
  return piece;
}
