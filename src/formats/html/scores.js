// The best solution of each board, which the browser keeps. Where it refuses to, they last as long as the page.

/** @type {Map<string, string>} */
const bestSteps = new Map();

/** @param {string} board */
export function bestOf(board) {
  try {
    return localStorage.getItem(`sokobeta ${board}`) ?? bestSteps.get(board);
  } catch {
    return bestSteps.get(board);
  }
}

/**
 * Keeps `steps` if they have fewer moves than the best so far.
 * @param {string} board
 * @param {string} steps
 */
export function offerBest(board, steps) {
  if (steps.length >= (bestOf(board)?.length ?? Number.POSITIVE_INFINITY)) return;
  bestSteps.set(board, steps);
  try {
    localStorage.setItem(`sokobeta ${board}`, steps);
  } catch {
    // The map above still has them.
  }
}
