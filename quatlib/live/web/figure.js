// One live figure: its settings, its panels and its read-outs, wherever its sliders are.

import { drawAxes } from "./axes.js";
import { camera, makeTurnable } from "./camera.js";
import { Painter } from "./marks.js";
import { Model } from "./model.js";
import { Player } from "./player.js";
import { withUnit, wording } from "./text.js";

/** @import { PanelSpec, Samples, SceneSpec } from "./types.js" */

const UNDEFINED = "Part of this figure is undefined at these settings, and is left out.";

/**
 * A read-out's numbers: as they are, or their largest magnitudes along a sweep.
 * @param {Samples} samples
 */
function largest({ data, width }) {
  if (data.length === width) return data;
  const found = new Float64Array(width).fill(NaN);
  for (let n = 0; n < data.length; n++) {
    const size = Math.abs(data[n]);
    if (size > found[n % width] || Number.isNaN(found[n % width])) found[n % width] = size;
  }
  return found;
}

export class Figure {
  /**
   * @param {HTMLElement} element
   * @param {SceneSpec} spec
   * @param {(changed: Record<string, number>) => void} show moves the sliders to match
   */
  constructor(element, spec, show) {
    this.element = element;
    this.spec = spec;
    this.show = show;
    this.model = new Model(spec.model);
    this.defaults = Object.fromEntries(spec.controls.map(({ name, value }) => [name, value]));
    this.values = { ...this.defaults };
    this.views = spec.panels.map((panel) => [...(panel.view ?? [])]);
    this.canvases = [...element.querySelectorAll("canvas")];
    this.readouts = [...element.querySelectorAll("dd")];
    this.status = /** @type {HTMLElement} */ (element.querySelector(".ql-status"));
    this.theme = { em: 13, family: "", dark: false, ink: "", paper: "" };
    this.sizes = this.canvases.map(() => [0, 0]);
    this.frame = 0;

    element.classList.add("ql-mounted");
    this.canvases.forEach((canvas, n) => {
      if (spec.panels[n].view) makeTurnable(canvas, this.views[n], () => this.schedule());
    });
    const [play] = this.buttons("play");
    this.player = play && new Player(this, play);
    this.buttons("reset")[0].addEventListener("click", () => this.reset());
    this.buttons("preset").forEach((button, n) =>
      button.addEventListener("click", () => this.set(spec.presets[n].values)),
    );
    this.unwatch = this.watchSurroundings();
    Object.assign(element, { figure: this });
  }

  /** @param {string} action */
  buttons(action) {
    return [...this.element.querySelectorAll("button")].filter((b) => b.dataset.action === action);
  }

  /** Redraw when the figure's size, the screen's density or the page's theme changes. */
  watchSurroundings() {
    const refresh = () => this.refresh();
    const sizes = new ResizeObserver(refresh);
    for (const canvas of this.canvases) sizes.observe(canvas);
    const themes = new MutationObserver(refresh);
    const attributeFilter = ["data-theme", "data-jp-theme-name", "data-vscode-theme-kind"];
    for (const node of [document.documentElement, document.body]) {
      themes.observe(node, { attributeFilter });
    }
    const listening = new AbortController();
    const { signal } = listening;
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refresh, { signal });
    window.addEventListener("resize", refresh, { signal });
    return () => {
      sizes.disconnect();
      themes.disconnect();
      listening.abort();
    };
  }

  /** Measure the surroundings afresh, and draw. */
  refresh() {
    const { color, fontFamily } = getComputedStyle(this.element);
    const dark = Number(color.match(/[\d.]+/g)?.[1]) > 128;
    this.element.classList.toggle("ql-dark", dark);
    const { fontSize, backgroundColor } = getComputedStyle(this.canvases[0]);
    const em = parseFloat(fontSize);
    this.theme = { em, family: fontFamily, dark, ink: color, paper: backgroundColor };
    this.sizes = this.canvases.map((canvas) => [canvas.clientWidth, canvas.clientHeight]);
    this.draw();
  }

  /** @param {Record<string, number>} changed in the units that the sliders show */
  set(changed) {
    Object.assign(this.values, changed);
    this.show(changed);
    this.schedule();
  }

  reset() {
    this.player?.play(false);
    this.views.forEach((view, n) => Object.assign(view, this.spec.panels[n].view));
    this.set(this.defaults);
  }

  schedule() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { model, spec } = this;
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    if (!this.sizes.every(([width, height]) => width && height)) return;
    model.set(spec.controls.map(({ name, scale }) => this.values[name] * scale));
    spec.panels.forEach((panel, n) => this.drawPanel(panel, n));
    spec.readouts.forEach(({ quantity, wording: rule, unit }, n) => {
      const text = withUnit(wording(rule, largest(model.samples(quantity))), unit);
      if (this.readouts[n].textContent !== text) this.readouts[n].textContent = text;
    });
    const isUndefined = spec.model.quantities.some((_, n) => model.samples(n).faults);
    if (isUndefined !== this.element.hasAttribute("data-undefined")) {
      this.element.toggleAttribute("data-undefined", isUndefined);
      this.status.textContent = isUndefined ? UNDEFINED : "";
    }
    this.element.toggleAttribute("data-ready", true);
  }

  /**
   * @param {PanelSpec} panel
   * @param {number} n
   */
  drawPanel(panel, n) {
    const canvas = this.canvases[n];
    const [width, height] = this.sizes[n];
    const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== columns || canvas.height !== rows) {
      Object.assign(canvas, { width: columns, height: rows });
    }
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.setTransform(columns / width, 0, 0, rows / height, 0, 0);
    context.clearRect(0, 0, width, height);
    context.lineJoin = "round";
    const pen = { ...this.theme, context, width, height };
    const limits = panel.limits.map((quantity) => this.model.samples(quantity).data);
    const projection = panel.view ? camera(pen, this.views[n], limits[0]) : drawAxes(pen, panel, limits);
    const painter = new Painter(pen, projection, panel.marks);
    for (const mark of panel.marks) painter.add(mark, this.model.samples(mark.quantity));
    painter.finish();
  }

  dispose() {
    this.player?.dispose();
    this.unwatch();
    cancelAnimationFrame(this.frame);
  }
}
