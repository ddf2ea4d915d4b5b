// Typesets the maths in small batches, so that figures answer meanwhile, and lets the keyboard
// reach whatever scrolls. The root element gains data-typeset when all is done.

(() => {
  const BATCH = 12;
  const SCROLLERS = "div.math mjx-container, pre, table, .pst-scrollable-table-container";
  const pause = () => new Promise((resume) => setTimeout(resume));

  /**
   * Keep a comma or a full stop on the same line as the formula before it.
   * @param {Element} formula
   */
  function holdPunctuation(formula) {
    const next = formula.nextSibling;
    if (formula.matches("span") && next instanceof Text && /^[.,;:?)]/.test(next.data)) {
      next.splitText(1);
      formula.append(next);
    }
  }

  async function typeset() {
    const formulas = [...document.querySelectorAll(".math")];
    const mathjax = /** @type {any} */ (window).MathJax;
    if (!formulas.length || !mathjax) return;
    formulas.forEach(holdPunctuation);
    await mathjax.startup.promise;
    // Formulas change height as they are set, which would carry a link's target out of view.
    let target = document.getElementById(location.hash.slice(1));
    for (const action of ["wheel", "pointerdown", "keydown"]) {
      addEventListener(action, () => (target = null), { once: true, passive: true });
    }
    for (let start = 0; start < formulas.length; start += BATCH) {
      await pause();
      await mathjax.typesetPromise(formulas.slice(start, start + BATCH));
    }
    await document.fonts.ready;
    target?.scrollIntoView({ behavior: "instant" });
  }

  const focusable = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
    }
  });

  // A deferred MathJax has run by now.
  addEventListener("DOMContentLoaded", async () => {
    for (const button of document.querySelectorAll("button.theme-switch-button")) {
      button.setAttribute("aria-label", "Switch between light and dark");
    }
    await typeset();
    // MathJax would put every one of several hundred formulas in the tab order.
    for (const formula of document.querySelectorAll("mjx-container")) {
      formula.removeAttribute("tabindex");
    }
    for (const box of document.querySelectorAll(SCROLLERS)) focusable.observe(box);
    document.documentElement.toggleAttribute("data-typeset", true);
  });
})();
