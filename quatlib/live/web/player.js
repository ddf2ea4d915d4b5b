// Plays a figure's moving sliders. It rests while the figure is off screen.

/** @import { Figure } from "./figure.js" */

export class Player {
  /**
   * @param {Figure} figure
   * @param {HTMLElement} button
   */
  constructor(figure, button) {
    this.figure = figure;
    this.button = button;
    this.control = figure.spec.controls.filter((control) => control.seconds)[0];
    this.playing = false;
    this.visible = false;
    this.frame = 0;
    this.observer = new IntersectionObserver((entries) => {
      this.visible = entries[entries.length - 1].isIntersecting;
      this.play(this.playing);
    });
    this.observer.observe(figure.element);
    button.addEventListener("click", () => this.play(!this.playing));
    this.play(this.control.playing && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    if (!playing || !this.visible) return;
    const { name, low, high, seconds, log } = this.control;
    const [start, end, value] = [low, high, this.figure.values[name]].map((x) => (log ? Math.log(x) : x));
    let share = (value - start) / (end - start);
    let before = NaN;
    const advance = (/** @type {number} */ now) => {
      // After a long gap, as in a hidden tab, carry on instead of jumping.
      share = (share + (Math.min(now - before, 100) || 0) / 1000 / seconds) % 1;
      before = now;
      const place = start + share * (end - start);
      this.figure.set({ [name]: log ? Math.exp(place) : place });
      this.figure.draw();
      this.frame = requestAnimationFrame(advance);
    };
    this.frame = requestAnimationFrame(advance);
  }

  dispose() {
    this.play(false);
    this.observer.disconnect();
  }
}
