// Delay, loss and throughput over time.

/** @param {Span} span */
function spanText(span) {
  return `${numberText(span.start_s, 6)} to ${numberText(span.end_s, 6)} s`;
}

/** @param {Run} run @returns {AxisSpec} */
function simulatedTimeAxis(run) {
  return {label: 'Simulated time', unit: UNITS.time, values: [run.duration_s], exact: true};
}

/**
 * @param {PlottedRun[]} runs @param {number} choice  A position in each run's series.
 * @param {'delay'|'loss'|'goodput'} metric @param {string} label @param {string} caption
 */
function seriesFigure(runs, choice, metric, label, caption) {
  const {unit} = METRICS[metric];
  const all = runs.map(({run}) => run.series[choice].points);
  const plot = new Plot({
    x: simulatedTimeAxis(runs[0].run),
    y: {label, unit, values: all.flat().map(point => point[metric])},
    legend: runs.length > 1 ? runs : [],
    width: WIDTHS.third,
    height: 250,
  });
  runs.forEach((look, i) => plot.steps(all[i].map((point, at) => ({
    ...point,
    y: point[metric],
    details: [spanText(point),
      ...runs.map((other, j) => `${other.label}: ${quantity(all[j][at][metric], unit)}`)],
  })), look));
  return figure(`${metric}-over-time`, caption, plot.svg);
}

/** @param {PlottedRun[]} runs */
function seriesSection(runs) {
  const {series} = runs[0].run;
  if (runs.some(({run}) => run.series.length === 0)) {
    return section('time', 'Over time', note('This run kept no time series. Add ',
      element('code', {}, '--series T'), ' to see delay, loss and throughput over time.'));
  }
  const period = quantity(series[0].points[0].end_s, UNITS.time);
  return section('time', 'Over time',
    withChoices([{label: 'Flow', options: series.map(one => one.name)}], choice => figures(
      seriesFigure(runs, choice, 'delay', 'Delay', `Mean one-way delay per ${period}.`),
      seriesFigure(runs, choice, 'loss', 'Loss', `Lost over sent packets per ${period}.`),
      seriesFigure(runs, choice, 'goodput', 'Throughput', `Payload delivered per ${period}.`))));
}
