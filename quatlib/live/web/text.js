// Labels and numbers as text. `_text.py` follows the same rules.

/** @import { Control, Pen, Wording } from "./types.js" */

const SUBSCRIPT = /_\{([^{}]+)\}|_([^\s{])/u;

/** @param {number} exponent */
export function powerOfTen(exponent) {
  const digits = [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]));
  return `10${digits.join("")}`;
}

/**
 * Write a number with true minus signs. Negative `digits` asks for as few as it needs.
 * @param {number} value
 * @param {number} digits
 * @param {boolean} scientific
 */
export function formatNumber(value, digits = -1, scientific = false) {
  if (!Number.isFinite(value)) return "–";
  if (scientific && value !== 0) {
    const [mantissa, exponent] = value.toExponential(digits).split("e");
    return `${mantissa.replace("-", "−")}×${powerOfTen(Number(exponent))}`;
  }
  const text = digits < 0 || scientific ? String(+value.toPrecision(6)) : value.toFixed(digits);
  return text.replace("-", Number(text) === 0 ? "" : "−");
}

/**
 * @param {string} text
 * @param {string} unit
 */
export function withUnit(text, unit) {
  return text === "–" || !unit ? text : `${text}${unit === "°" ? "" : " "}${unit}`;
}

/**
 * Write the numbers of a read-out or a text mark.
 * @param {Wording} rule
 * @param {ArrayLike<number>} values
 */
export function wording(rule, values) {
  if (rule.options) return rule.options[Math.round(values[0])] ?? "–";
  const numbers = Array.from(values, (x) => formatNumber(x, rule.digits, rule.scientific));
  return rule.prefix + (numbers.length > 1 ? `(${numbers.join(", ")})` : numbers.join(""));
}

/**
 * @param {Control} control
 * @param {number} value
 */
export function settingText(control, value) {
  const isPlainLog = control.log && value >= 0.001 && value < 100000;
  const text = isPlainLog
    ? formatNumber(+value.toPrecision(3))
    : formatNumber(value, control.digits, control.log);
  return withUnit(text, control.unit);
}

/** @type {Map<string, number>} */
const widths = new Map();

/**
 * Measuring is slow, and the same few labels are written in every frame.
 * @param {CanvasRenderingContext2D} context
 * @param {string} font
 * @param {string} text
 */
function widthOf(context, font, text) {
  let width = widths.get(font + text);
  if (width === undefined) {
    if (widths.size > 2000) widths.clear();
    context.font = font;
    widths.set(font + text, (width = context.measureText(text).width));
  }
  return width;
}

/**
 * Write a label centred on a point, with its subscripts, kept inside the canvas.
 * @param {Pen} pen
 * @param {string} label
 * @param {number} x
 * @param {number} y
 * @param {{size?: number, color?: string, shift?: number, within?: number[], halo?: boolean}} style
 *   `shift` moves it sideways by that many half-widths; `within` is the range of x that it must
 *   not leave; a `halo` keeps it legible over lines
 */
export function write(pen, label, x, y, style) {
  const { size = 1, color = pen.ink, shift = 0, within, halo } = style;
  const { context } = pen;
  const pieces = label.split(SUBSCRIPT).flatMap((text, n) => {
    if (!text) return [];
    const font = `${pen.em * size * (n % 3 ? 0.75 : 1)}px ${pen.family}`;
    return [{ text, font, drop: n % 3 ? 0.3 * pen.em : 0, width: widthOf(context, font, text) }];
  });
  const width = pieces.reduce((sum, piece) => sum + piece.width, 0);
  let left = x + ((shift - 1) * width) / 2;
  if (within) left = Math.max(within[0] + 2, Math.min(left, within[1] - width - 2));
  Object.assign(context, { textBaseline: "middle", fillStyle: color, strokeStyle: pen.paper });
  context.lineWidth = 0.2 * pen.em;
  context.setLineDash([]);
  for (const piece of pieces) {
    context.font = piece.font;
    context.globalAlpha = 0.6;
    if (halo) context.strokeText(piece.text, left, y + piece.drop);
    context.globalAlpha = 1;
    context.fillText(piece.text, left, y + piece.drop);
    left += piece.width;
  }
}
