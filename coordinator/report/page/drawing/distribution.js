// Cumulative distributions.

/**
 * @param {(Look & {points: Distribution})[]} curves
 * @param {AxisSpec} across  Without values.
 * @param {string} noun  What is counted, in the plural.
 * @returns {D3Selection}
 */
function drawDistributions(curves, across, noun, width = WIDTHS.half, height = 300) {
  const values = curves.flatMap(curve => curve.points.map(([value]) => value));
  const plot = new Plot({
    x: {log: spansDecades(values), values, ...across},
    y: {label: `Cumulative share of ${noun}`, unit: UNITS.share, values: [1]},
    legend: curves.length > 1 ? curves : [],
    width,
    height,
  });
  const [left, right] = plot.x.domain();
  for (const curve of curves.filter(({points}) => points.length > 0)) {
    const points = curve.points.map(([x, y]) => ({
      x,
      y,
      details: [curve.label,
        `${quantity(y, UNITS.share)} of ${noun} have at most ${quantity(x, across.unit)}`],
    }));
    plot.line([{x: left, y: 0}, ...points, {x: right, y: points[points.length - 1].y}], curve,
      d3.curveStepAfter);
  }
  return plot.svg;
}
