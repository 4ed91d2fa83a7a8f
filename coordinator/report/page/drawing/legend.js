// Legends, which stand inside a drawing so that they are saved with it.

/**
 * A `wide` line still shows where another lies on top of it.
 * @typedef {{label: string, colour: string, shape?: 'line'|'dashed'|'dot'|'ring'|'box',
 *   wide?: boolean}} Look
 */

const LEGEND_ROW = 19;

/** @param {D3Selection} shape @param {Look} look */
function strokeAs(shape, look) {
  return shape.attr('fill', 'none').attr('stroke', look.colour)
    .attr('stroke-width', look.wide ? 4 : 1.6).attr('stroke-linejoin', 'round')
    .attr('stroke-dasharray', look.shape === 'dashed' ? '5 3' : null);
}

/** @param {D3Selection} parent @param {Look} look */
function drawSwatch(parent, look) {
  if (look.shape === 'dot') {
    parent.append('circle').attr('cx', 11).attr('r', 4).attr('fill', look.colour);
  } else if (look.shape === 'ring') {
    strokeAs(parent.append('circle').attr('cx', 11).attr('r', 5), look);
  } else if (look.shape === 'box') {
    parent.append('path').attr('d', 'M5,-6h12v12h-12z').attr('fill', look.colour);
  } else {
    strokeAs(parent.append('path').attr('d', 'M0,0h18'), look);
  }
}

/**
 * Fills rows from the top.
 * @param {D3Selection} svg @param {Look[]} looks @param {number} left @param {number} right
 * @returns {number} The height that it took.
 */
function drawLegend(svg, looks, left, right) {
  let x = left;
  let height = looks.length > 0 ? LEGEND_ROW : 0;
  for (const look of looks) {
    const label = shortened(look.label, 56);
    const width = 23 + textWidth(label);
    if (x > left && x + width > right) {
      x = left;
      height += LEGEND_ROW;
    }
    const entry = svg.append('g').attr('class', 'legend')
      .attr('transform', `translate(${x},${height - 8})`);
    drawSwatch(entry, look);
    entry.append('text').attr('x', 23).attr('dy', '0.35em').text(label);
    x += width + 12;
  }
  return height;
}
