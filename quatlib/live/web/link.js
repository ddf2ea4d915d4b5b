// Links that restore a figure's settings: ?figure=NAME&SLIDER=VALUE&view.PANEL=AZIMUTH_ELEVATION.
// Readers keep such links, so this format may grow but never change.

/** @import { Figure } from "./figure.js" */

/** @param {string | null | undefined} text */
const readNumber = (text) => (text?.trim() ? Number(text) : NaN);

/** @param {Figure} figure */
export function linkTo({ spec, values, views }) {
  const query = new URLSearchParams({ figure: spec.name });
  for (const { name } of spec.controls) query.set(name, String(values[name]));
  views.forEach((view, n) => {
    if (view.length) query.set(`view.${n}`, view.map((angle) => angle.toFixed(1)).join("_"));
  });
  const address = new URL(location.href);
  address.search = String(query);
  address.hash = `fig-${spec.name}`;
  return address.href;
}

/**
 * Apply the page's address to the figure it names. A damaged value leaves its default in place.
 * @param {Figure} figure
 */
export function restoreFromLink(figure) {
  const query = new URLSearchParams(location.search);
  if (query.get("figure") !== figure.spec.name) return;
  figure.player?.play(false);
  for (const { name, low, high, options } of figure.spec.controls) {
    const value = readNumber(query.get(name));
    const fits = value >= low && value <= high && (!options.length || Number.isInteger(value));
    if (fits) figure.set({ [name]: value });
  }
  figure.views.forEach((view, n) => {
    const [azimuth, elevation] = [0, 1].map((k) => readNumber(query.get(`view.${n}`)?.split("_")[k]));
    if (view.length && Math.abs(azimuth) <= 360 && Math.abs(elevation) <= 90) {
      Object.assign(view, [azimuth, elevation]);
    }
  });
}
