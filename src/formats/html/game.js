// The rules. Squares are numbered in reading order.

/** @type {Record<string, [number, number]>} */
const STEPS = { l: [-1, 0], u: [0, -1], r: [1, 0], d: [0, 1] };

export class Game {
  /** @param {string} board XSB rows, joined by newlines. */
  constructor(board) {
    const rows = board.split("\n");
    this.height = rows.length;
    this.width = Math.max(...rows.map((row) => row.length));
    const signs = rows.map((row) => row.padEnd(this.width)).join("");
    /** @param {string} wanted */
    const squares = (wanted) => new Set([...signs].flatMap((sign, at) => (wanted.includes(sign) ? [at] : [])));
    this.walls = squares("#");
    this.goals = squares(".*+");
    this.boxes = squares("$*");
    this.player = [...squares("@+")][0] ?? -1;
    /** What the player could reach if all boxes were gone. The rest is decoration. */
    this.floor = new Set(this.ways(this.player < 0 ? ([...this.goals][0] ?? -1) : this.player, new Set()).keys());
    /** The steps so far, with pushes in capitals. */
    this.steps = "";
  }

  /**
   * The square one step from `square`, or -1 if a wall or the edge is there.
   * @param {number} square
   * @param {string} step
   * @param {number} times
   */
  beside(square, step, times = 1) {
    const [dx, dy] = STEPS[step.toLowerCase()] ?? [0, 0];
    const x = (square % this.width) + dx * times;
    const y = Math.floor(square / this.width) + dy * times;
    const isOnBoard = square >= 0 && x >= 0 && y >= 0 && x < this.width && y < this.height;
    return isOnBoard && !this.walls.has(y * this.width + x) ? y * this.width + x : -1;
  }

  /**
   * A shortest walk from `start` to each square that has one.
   * @param {number} start
   * @param {Set<number>} blocked
   */
  ways(start, blocked) {
    const ways = new Map(start < 0 ? [] : [[start, ""]]);
    for (const [square, way] of ways) {
      for (const step of "lurd") {
        const next = this.beside(square, step);
        if (next >= 0 && !blocked.has(next) && !ways.has(next)) ways.set(next, way + step);
      }
    }
    return ways;
  }

  /**
   * The steps that a tap on `square` stands for: a walk to it, or a push of the box on it.
   * @param {number} square
   */
  wayTo(square) {
    const push = [..."lurd"].find((step) => this.beside(this.player, step) === square);
    return push ?? this.ways(this.player, this.boxes).get(square) ?? "";
  }

  /**
   * Takes a step if it is legal.
   * @param {string} step
   */
  move(step) {
    const next = this.beside(this.player, step);
    const beyond = this.beside(next, step);
    const isPush = this.boxes.has(next);
    if (next < 0 || (isPush && (beyond < 0 || this.boxes.has(beyond)))) return;
    if (isPush) {
      this.boxes.delete(next);
      this.boxes.add(beyond);
    }
    this.player = next;
    this.steps += isPush ? step.toUpperCase() : step.toLowerCase();
  }

  undo() {
    const step = this.steps.at(-1);
    if (step === undefined) return;
    if (step === step.toUpperCase()) {
      this.boxes.delete(this.beside(this.player, step));
      this.boxes.add(this.player);
    }
    this.player = this.beside(this.player, step, -1);
    this.steps = this.steps.slice(0, -1);
  }

  isSolved() {
    return this.player >= 0 && [...this.boxes].every((box) => this.goals.has(box) || !this.floor.has(box));
  }
}
