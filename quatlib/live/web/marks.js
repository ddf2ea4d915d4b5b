// Draws each kind of mark on a canvas, the far before the near where something can hide them.

import { negativeRegion } from "./region.js";
import { wording, write } from "./text.js";

/** @import { Mark, Pen, Projection, Samples } from "./types.js" */
/** @typedef {{mark: Mark, color: string, pixels: Float64Array, extra: Float64Array}} Item */

const FAR = 1e5; // pixels; canvases mishandle lines to points much further out

export class Painter {
  /**
   * @param {Pen} pen
   * @param {Projection} projection
   * @param {Mark[]} marks
   */
  constructor(pen, projection, marks) {
    this.pen = pen;
    this.projection = projection;
    const hasTubes = marks.some((mark) => mark.tube);
    const hasBalls = marks.some((mark) => mark.kind === "ball");
    this.sorts = projection.dimensions === 3 && (hasTubes || hasBalls);
    this.slab = hasTubes ? 1 / 8 : 1e6;
    /** @type {{depth: number, draw: () => void}[]} */
    this.strokes = [];
    /** @type {(() => void)[]} */
    this.labels = [];
  }

  /**
   * @param {Mark} mark
   * @param {Samples} samples
   */
  add(mark, samples) {
    const { data, lines, points, width } = samples;
    const { dimensions, project } = this.projection;
    const corners = Math.floor(width / dimensions);
    const pixels = new Float64Array(lines * points * corners * 3);
    for (let n = 0; n < lines * points; n++) {
      for (let k = 0; k < corners; k++) {
        project(data, n * width + k * dimensions, pixels, (n * corners + k) * 3);
      }
    }
    const shade = (/** @type {number} */ share) =>
      mark.shades[Math.floor(share * mark.shades.length + 1e-9)][Number(this.pen.dark)];
    if (mark.kind === "region") return this.region(mark, shade(0), samples, pixels);
    const count = mark.kind === "curve" ? lines : lines * points;
    const size = pixels.length / count;
    for (let n = 0; n < count; n++) {
      if (mark.kind !== "curve" && Number.isNaN(pixels[n * size])) continue;
      this[mark.kind]({
        mark,
        color: shade(n / count),
        pixels: pixels.subarray(n * size, (n + 1) * size),
        extra: data.subarray(n * width + corners * dimensions, (n + 1) * width),
      });
    }
  }

  finish() {
    const { context } = this.pen;
    const [left, top, width, height] = this.projection.box;
    if (this.sorts) this.strokes.sort((a, b) => a.depth - b.depth);
    context.save();
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
    for (const { draw } of this.strokes) draw();
    context.restore();
    for (const draw of this.labels) draw();
  }

  /**
   * Take up a mark's colour and line.
   * @param {Mark} mark
   * @param {string} color
   */
  dip(mark, color, dashed = mark.dashed) {
    const { context, em } = this.pen;
    context.strokeStyle = context.fillStyle = color;
    context.globalAlpha = mark.opacity;
    context.lineWidth = 0.145 * em * mark.width;
    context.setLineDash(dashed ? [0.45 * em, 0.35 * em] : []);
    return context;
  }

  /**
   * Begin a path through pixels, lifting the pen at gaps and skipping moves too small to see.
   * @param {Float64Array} pixels
   */
  trace(pixels, start = 0, end = pixels.length) {
    const { context } = this.pen;
    const last = Math.min(end, pixels.length) - 3;
    let [x, y] = [NaN, NaN];
    context.beginPath();
    for (let n = Math.max(start, 0); n <= last; n += 3) {
      if (n < last && Math.abs(pixels[n] - x) + Math.abs(pixels[n + 1] - y) < 2) continue;
      const wasDown = !Number.isNaN(x);
      x = Math.max(-FAR, Math.min(FAR, pixels[n]));
      y = Math.max(-FAR, Math.min(FAR, pixels[n + 1]));
      if (wasDown) context.lineTo(x, y);
      else context.moveTo(x, y);
    }
  }

  /** @param {Item} item */
  curve(item) {
    const { mark, color, pixels } = item;
    if (mark.fill) {
      const draw = () => {
        this.trace(pixels);
        this.dip(mark, color).globalAlpha *= 0.2;
        this.pen.context.fill();
      };
      this.strokes.push({ depth: -Infinity, draw });
    }
    const layer = (/** @type {number} */ n) => Math.floor(pixels[n + 2] / this.slab) || 0;
    for (let start = 0, end = 3, depths = 0; start < pixels.length; end += 3) {
      depths += pixels[end - 1] || 0;
      if (end < pixels.length && (!this.sorts || layer(end) === layer(start))) continue;
      const [from, to] = [start, end + 3];
      const draw = () => this.stroke(item, from, to);
      this.strokes.push({ depth: (3 * depths) / (end - start), draw });
      [start, depths] = [end, 0];
    }
  }

  /**
   * @param {Item} item
   * @param {number} from
   * @param {number} to
   */
  stroke({ mark, color, pixels }, from, to) {
    const { context, paper, em } = this.pen;
    if (mark.tube) {
      this.trace(pixels, from, to);
      this.dip(mark, paper, false).lineWidth += 0.3 * em;
      context.stroke();
    }
    // A tube's colour runs on a little, to cover the ends of its own halo.
    const overlap = mark.tube ? 3 : 0;
    this.trace(pixels, from - overlap, to + overlap);
    this.dip(mark, color).stroke();
  }

  /** @param {Item} item */
  line(item) {
    const { mark, pixels } = item;
    const closed = Float64Array.of(...pixels, ...(mark.fill ? pixels.subarray(0, 3) : []));
    this.curve({ ...item, pixels: closed });
  }

  /** @param {Item} item */
  point({ mark, color, pixels: [x, y, depth] }) {
    const { context, em, paper } = this.pen;
    const draw = () => {
      context.beginPath();
      context.arc(x, y, 0.32 * em * mark.width, 0, 2 * Math.PI);
      this.dip(mark, mark.dashed ? paper : color, false).fill();
      if (mark.dashed) this.dip(mark, color, false).stroke();
    };
    this.strokes.push({ depth: depth + 0.01, draw });
    this.label(mark.tag, color, x, y, [0.7, -0.7]);
  }

  /** @param {Item} item */
  arrow({ mark, color, pixels: [x0, y0, depth0, x, y, depth] }) {
    const { context, em } = this.pen;
    const length = Math.hypot(x - x0, y - y0);
    if (!(length > 0.5)) return;
    const [dx, dy] = [(x - x0) / length, (y - y0) / length];
    const head = Math.min(0.7 * em * Math.sqrt(mark.width), 0.6 * length);
    const [neckX, neckY] = [x - head * dx, y - head * dy];
    const draw = () => {
      this.trace(Float64Array.of(x0, y0, 0, neckX + dx, neckY + dy, 0));
      this.dip(mark, color).stroke();
      const [sideX, sideY] = [0.38 * head * dy, -0.38 * head * dx];
      this.trace(Float64Array.of(x, y, 0, neckX + sideX, neckY + sideY, 0, neckX - sideX, neckY - sideY, 0));
      context.fill();
    };
    this.strokes.push({ depth: (depth0 + depth) / 2, draw });
    this.label(mark.tag, color, x, y, [dx, dy]);
  }

  /** @param {Item} item */
  ball({ mark, color, pixels: [x, y, depth], extra: [radius] }) {
    const { context, paper } = this.pen;
    const draw = () => {
      context.beginPath();
      context.arc(x, y, Math.abs(radius) * this.projection.scale, 0, 2 * Math.PI);
      this.dip(mark, paper).globalAlpha = 0.72;
      context.fill();
      this.dip(mark, color).globalAlpha = 0.16;
      context.fill();
      Object.assign(context, { globalAlpha: 0.7, lineWidth: context.lineWidth / 2 }).stroke();
    };
    this.strokes.push({ depth, draw });
  }

  /** @param {Item} item */
  text({ mark, color, pixels: [x, y], extra }) {
    this.label(mark.wording && wording(mark.wording, extra), color, x, y, [0, 0], mark.width);
  }

  /**
   * @param {Mark} mark
   * @param {string} color
   * @param {Samples} samples
   * @param {Float64Array} pixels
   */
  region(mark, color, samples, pixels) {
    const { inside, outline } = negativeRegion(samples, pixels);
    const draw = () => {
      const context = this.dip(mark, color);
      context.lineWidth *= 0.7;
      context.stroke(outline);
      context.globalAlpha *= 0.25;
      context.fill(inside);
    };
    this.strokes.push({ depth: 0, draw });
  }

  /**
   * Write words beside a point, if the point is in view.
   * @param {string | undefined} words
   * @param {string} color
   * @param {number} x
   * @param {number} y
   * @param {number[]} away the direction in which to stand off
   */
  label(words, color, x, y, [dx, dy], size = 1) {
    const [left, top, width, height] = this.projection.box;
    const { em } = this.pen;
    if (!words || !(x >= left && x <= left + width && y >= top && y <= top + height)) return;
    const level = Math.max(top + 0.6 * em, Math.min(y + 0.9 * em * dy, top + height - 0.6 * em));
    const style = { color, size, shift: dx, within: [left, left + width], halo: true };
    this.labels.push(() => write(this.pen, words, x + 0.5 * em * dx, level, style));
  }
}
