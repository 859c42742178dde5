/** Work below this says too little about the rest. */
const FIRST_CHECKPOINT = 8;
/** The doublings still to come when every other cell that is explored adds an open one. */
const DOUBLINGS_AT_HALF = 4;
/** While hardly a cell closes, the gap's fall has yet to slow, and takes this many times as long. */
const NONE_CLOSE = 0.98;
const SLOWING = 1.8;
/** With more open cells, the cost is about level over a large part of the set. */
const PLATEAU = 20_000;

export interface Progress {
  work: number;
  cells: number;
  open: number;
  /** From the proven bound down to the worst cost found, and how much of that may stay. */
  gap: number;
  allowed: number;
}

/** How much more work a tree needs, judged each time that its work has doubled. */
export class Forecast {
  expected = 0;
  private last: Progress = { work: FIRST_CHECKPOINT / 2, cells: 0, open: 0, gap: Infinity, allowed: 0 };

  /** Tells whether it has judged anew. */
  update(now: Progress): boolean {
    const { last } = this;
    if (now.work < 2 * last.work) return false;
    this.last = now;
    this.expected = now.work * 2 ** (now.open > PLATEAU ? doublingsOnPlateau(last, now) : doublings(last, now));
    return true;
  }
}

const isNarrowing = (last: Progress, now: Progress): boolean => last.gap < Infinity && now.gap < last.gap;

/** The gap falls by about the same amount with each doubling, and towards the end the open cells stop growing. */
function doublings(last: Progress, now: Progress): number {
  const growth = Math.max((now.open - last.open) / Math.max(now.cells - last.cells, 1), 0);
  const byCells = growth < 1 ? (DOUBLINGS_AT_HALF * growth) / (1 - growth) : Infinity;
  const byGap = isNarrowing(last, now) ? (now.gap - now.allowed) / (last.gap - now.gap) : Infinity;
  return Math.min(byCells, growth > NONE_CLOSE ? SLOWING * byGap : byGap);
}

/** The gap falls by about the same factor. Once memory is full it stands still, and only the open cells tell. */
function doublingsOnPlateau(last: Progress, now: Progress): number {
  if (now.open < last.open) return Math.log2(now.open / (last.open - now.open));
  return isNarrowing(last, now) ? Math.log(now.gap / now.allowed) / Math.log(last.gap / now.gap) : Infinity;
}
