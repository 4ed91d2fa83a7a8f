// The details that follow the pointer.

/** @param {MouseEvent} event @param {string[]} lines  The first is the title; none hides it. */
function showTooltip(event, lines) {
  const tooltip = /** @type {HTMLElement} */ (document.getElementById('tooltip'));
  tooltip.hidden = lines.length === 0;
  tooltip.replaceChildren(...lines.map(line => element('div', {}, line)));
  const gap = 14;
  const place = (/** @type {number} */ at, /** @type {number} */ size, /** @type {number} */ end) =>
    `${at + 2 * gap + size < end ? at + gap : Math.max(0, at - gap - size)}px`;
  tooltip.style.left = place(event.clientX, tooltip.offsetWidth, window.innerWidth);
  tooltip.style.top = place(event.clientY, tooltip.offsetHeight, window.innerHeight);
}

/** @param {D3Selection} shapes @param {(datum: any) => string[]} describe */
function describeOnHover(shapes, describe) {
  shapes
    .on('mousemove.tooltip', (/** @type {unknown} */ datum) =>
      showTooltip(d3.event, describe(datum)))
    .on('mouseleave.tooltip', () => showTooltip(d3.event, []));
}
