// 3-D panels: an orthographic view, turned by mouse, finger or arrow keys.

/** @import { Pen, Projection } from "./types.js" */

const DEGREES_PER_PIXEL = 0.5;
/** @type {Record<string, number[]>} */
const KEY_TURNS = { ArrowLeft: [5, 0], ArrowRight: [-5, 0], ArrowUp: [0, -5], ArrowDown: [0, 5] };

/**
 * @param {Pen} pen
 * @param {number[]} view azimuth and elevation, in degrees
 * @param {Float64Array} limits the radius, then the centre
 * @returns {Projection}
 */
export function camera({ width, height }, view, [radius, x0, y0, z0]) {
  const [azimuth, elevation] = view.map((degrees) => (degrees * Math.PI) / 180);
  const [cosA, sinA] = [Math.cos(azimuth), Math.sin(azimuth)];
  const [cosE, sinE] = [Math.cos(elevation), Math.sin(elevation)];
  const scale = Math.min(width, height) / 2 / radius;
  return {
    dimensions: 3,
    scale,
    box: [0, 0, width, height],
    project(data, from, out, to) {
      const x = data[from] - x0;
      const y = data[from + 1] - y0;
      const z = data[from + 2] - z0;
      const ahead = x * cosA + y * sinA;
      out[to] = width / 2 + scale * (y * cosA - x * sinA);
      out[to + 1] = height / 2 - scale * (z * cosE - ahead * sinE);
      out[to + 2] = (ahead * cosE + z * sinE) / radius;
    },
  };
}

/**
 * Let the reader turn `view`. The stylesheet leaves vertical swipes to scroll the page.
 * @param {HTMLCanvasElement} canvas
 * @param {number[]} view
 * @param {() => void} changed
 */
export function makeTurnable(canvas, view, changed) {
  const turn = (/** @type {number[]} */ [azimuth, elevation]) => {
    view[0] = (view[0] + azimuth) % 360;
    view[1] = Math.max(-90, Math.min(90, view[1] + elevation));
    changed();
  };
  let last = [0, 0];
  canvas.addEventListener("pointerdown", (event) => {
    last = [event.clientX, event.clientY];
    if (event.button === 0) canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    turn([last[0] - event.clientX, event.clientY - last[1]].map((d) => d * DEGREES_PER_PIXEL));
    last = [event.clientX, event.clientY];
  });
  canvas.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEY_TURNS, event.key) || event.altKey || event.metaKey) return;
    // Left alone, these keys would scroll the page or move to the next chapter.
    event.preventDefault();
    event.stopPropagation();
    turn(KEY_TURNS[event.key]);
  });
}
