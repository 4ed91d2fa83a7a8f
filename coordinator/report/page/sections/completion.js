// How long transfers took.

/** @param {PlottedRun[]} runs */
function completionBySizeFigure(runs) {
  const sizes = runs.flatMap(({run}) => run.completion.sizes);
  const bounds = [...new Set(sizes.map(size => size.up_to_bytes))].sort(d3.ascending);
  const values = sizes.flatMap(size => [size.median_s, size.p99_s]);
  /** @type {[string, 'median_s'|'p99_s', Look['shape']][]} */
  const percentiles = [['median', 'median_s', 'line'], ['99th', 'p99_s', 'dashed']];
  const curves = runs.flatMap(look => percentiles.map(([name, key, shape]) =>
    ({...look, key, shape, label: runs.length > 1 ? `${look.label} ${name}` : name})));
  const plot = new Plot({
    x: {label: 'Size, up to', names: bounds.map(bytes => quantity(bytes, UNITS.bytes))},
    y: {label: 'Completion time', unit: UNITS.time, values, log: spansDecades(values)},
    legend: curves,
  });
  for (const curve of curves) {
    const points = curve.run.completion.sizes.map(size => ({
      x: bounds.indexOf(size.up_to_bytes),
      y: size[curve.key],
      details: [`${curve.label}: ${quantity(size[curve.key], UNITS.time)}`,
        `${counted(size.transfers, 'transfer')}, ${quantity(size.unfinished)} unfinished`],
    }));
    plot.line(points, curve);
    plot.dots(points, curve, 3);
  }
  return figure('completion-by-size',
    'Median and 99th percentile of the finished transfers, by decade of size.', plot.svg);
}

/** @param {Run} run */
function completionTable({completion}) {
  const rows = [{...completion, size: 'all'}, ...completion.sizes.map(size =>
    ({...size, size: `up to ${quantity(size.up_to_bytes, UNITS.bytes)}`}))];
  return table('completion-rows', 'Transfers by decade of size', rows, [
    ['Size', row => row.size],
    ['Transfers', row => row.transfers, UNITS.plain],
    ['Unfinished', row => row.unfinished, UNITS.plain],
    ['Median', row => row.median_s, UNITS.time],
    ['99th percentile', row => row.p99_s, UNITS.time],
  ]);
}

/** @param {PlottedRun[]} runs @param {Comparison} [comparison]  It has its own table. */
function completionSection(runs, comparison) {
  const curves = runs.map(look => ({...look, points: look.run.completion.points}));
  return runs.some(({run}) => run.completion.transfers > 0) && section('completion',
    'Completion times',
    curves.some(curve => curve.points.length > 0) && figures(
      figure('completion-times',
        'Completion times of all transfers. A curve ends below 100 % by the unfinished share.',
        drawDistributions(curves, {label: 'Completion time', unit: UNITS.time}, 'transfers')),
      completionBySizeFigure(runs)),
    !comparison && completionTable(runs[0].run));
}
