// The part of a grid where a height is negative, by marching squares.

/** @import { Samples } from "./types.js" */

/**
 * @param {Samples} samples x, y and the height at each node
 * @param {Float64Array} pixels each node's place on the canvas, three numbers a node
 */
export function negativeRegion({ data, lines, points }, pixels) {
  const [inside, outline] = [new Path2D(), new Path2D()];
  const isIn = (/** @type {number} */ node) => Number(data[3 * node + 2] < 0);

  /** @param {number[]} corners */
  function addCell(corners) {
    /** @type {number[][]} */
    const polygon = [];
    /** @type {number[][]} */
    const crossings = [];
    corners.forEach((a, n) => {
      const b = corners[(n + 1) % 4];
      if (isIn(a)) polygon.push([pixels[3 * a], pixels[3 * a + 1]]);
      if (isIn(a) === isIn(b)) return;
      const share = data[3 * a + 2] / (data[3 * a + 2] - data[3 * b + 2]);
      const at = [0, 1].map((k) => pixels[3 * a + k] * (1 - share) + pixels[3 * b + k] * share);
      polygon.push(at);
      crossings.push(at);
    });
    polygon.forEach(([x, y], n) => (n ? inside.lineTo(x, y) : inside.moveTo(x, y)));
    // An edge of the outline runs from where the polygon leaves the cell's side to its return.
    if (!isIn(corners[0])) crossings.push(...crossings.splice(0, 1));
    crossings.forEach(([x, y], n) => (n % 2 ? outline.lineTo(x, y) : outline.moveTo(x, y)));
  }

  for (let row = 0; row + 1 < lines; row++) {
    for (let node = row * points, end = node + points - 1; node < end; node++) {
      const start = node;
      const count = isIn(node) + isIn(node + 1) + isIn(node + points) + isIn(node + points + 1);
      // A run of wholly shaded cells is drawn as one.
      while (count === 4 && node + 1 < end && isIn(node + 2) && isIn(node + points + 2)) node++;
      if (count) addCell([start, node + 1, node + points + 1, start + points]);
    }
  }
  return { inside, outline };
}
