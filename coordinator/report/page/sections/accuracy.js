// The trial against the baseline, flow by flow and link by link.

/** @param {MetricErrors} row @param {FlowPairs} pairs @param {string} mode */
function pairsFigure(row, pairs, mode) {
  const {label, unit} = METRICS[row.metric];
  const points = pairs.flows.flatMap(({name, values}) => {
    const [x, y] = values[row.metric];
    return x === null || y === null ? [] :
      [{x, y, details: [name, `baseline: ${quantity(x, unit)}`, `${mode}: ${quantity(y, unit)}`]}];
  });
  const values = points.flatMap(({x, y}) => [x, y]);
  const log = row.metric !== 'loss' && spansDecades(values);
  const axis = {unit, values, log, floating: true, exact: true};  // Exact, so both span the same.
  /** @type {Look[]} */
  const [flow, equal, band] = [
    {label: 'flow', colour: COLOURS.trial, shape: 'dot'},
    {label: 'equal', colour: COLOURS.ink, shape: 'dashed'},
    {label: 'chaos floor (95 % of flows)', colour: COLOURS.band, shape: 'box'},
  ];
  const plot = new Plot({
    x: {...axis, label: `${label}, baseline`},
    y: {...axis, label: `${label}, ${mode}`},
    legend: row.chaos_floor ? [flow, equal, band] : [flow, equal],
    height: 360,
  });
  const ends = /** @type {number[]} */ (plot.x.domain());
  if (row.chaos_floor) {
    plot.area(chaosBand(row.metric, row.chaos_floor.p95, ends), band);
  }
  plot.line(ends.map(x => ({x, y: x})), equal);
  plot.dots(points, flow, points.length > 200 ? 2.2 : 3.5, points.length > 200 ? 0.45 : 0.75);
  const sample = points.length < row.count ?
    ` ${quantity(points.length)} of ${counted(row.count, 'flow')} are drawn: those with a value ` +
    'in both runs, thinned if they are many, but never of the worst.' : '';
  return figure(`${row.metric}-against-baseline`,
    `${label} of each flow in both runs.${sample}`, plot.svg);
}

/**
 * The corners of the area in which a flow's error is at most `error`. It stops at the plot's edges.
 * @param {Metric} metric @param {number} error @param {number[]} ends
 */
function chaosBand(metric, error, [low, high]) {
  // The error is the difference over the mean of the two values, and so at most 2.
  const factor = (2 + error) / Math.max(2 - error, 1e-9);
  const above = Math.min(high, metric === 'loss' ? low + error : low * factor);
  const below = Math.max(low, metric === 'loss' ? high - error : high / factor);
  return [[low, low], [low, above], [below, high], [high, high], [high, below], [above, low]];
}

/** @param {MetricErrors} row @param {FlowPairs} pairs @param {string} mode */
function errorsFigure({metric}, pairs, mode) {
  const {label, errorUnit} = METRICS[metric];
  const curves = [
    {label: 'another seed', colour: COLOURS.caution, points: pairs.noise[metric]},
    {label: 'shifted starts', colour: COLOURS.baseline, wide: true, points: pairs.chaos[metric]},
    {label: `${mode} against baseline`, colour: COLOURS.trial, points: pairs.errors[metric]},
  ].filter(curve => curve.points.length > 0);
  return figure(`${metric}-errors`,
    'Errors of all flows. Where the blue curve lies left of the grey one, the mode matters less ' +
    'than a tiny shift of the flows\' starts.',
    drawDistributions(curves, {label: `Error in ${label.toLowerCase()}`, unit: errorUnit,
      log: false}, 'flows', WIDTHS.half, 360));
}

/** @param {string} id @param {string} caption @param {MetricErrors[]} rows */
function errorsTable(id, caption, rows) {
  const unit = (/** @type {MetricErrors} */ row) => METRICS[row.metric].errorUnit;
  return table(id, caption, rows, [
    ['Metric', row => METRICS[row.metric].label],
    ['RMS', row => row.rms, unit],
    ['Chaos floor', row => row.chaos_floor && row.chaos_floor.rms, unit],
    ['Noise floor', row => row.noise_floor && row.noise_floor.rms, unit],
    ['Bias', row => row.bias, unit],
    ['95th percentile', row => row.p95, unit],
    ['Worst', row => row.worst, unit],
    ['Worst at', row => row.worst_name],
  ]);
}

/** @param {SizeErrors[]} rows */
function completionErrorsTable(rows) {
  return table('completion-errors', 'Completion times of the baseline, and their errors', rows, [
    ['Size', row => row.size],
    ['Transfers', row => row.baseline.transfers, UNITS.plain],
    ['Unfinished, baseline', row => row.baseline.unfinished, UNITS.plain],
    ['Unfinished, trial', row => row.trial.unfinished, UNITS.plain],
    ['Median', row => row.baseline.median_s, UNITS.time],
    ['Error', row => row.error.median, UNITS.share],
    ['Floor', row => row.chaos_floor.median, UNITS.share],
    ['99th percentile', row => row.baseline.p99_s, UNITS.time],
    ['Error', row => row.error.p99, UNITS.share],
    ['Floor', row => row.chaos_floor.p99, UNITS.share],
  ]);
}

/** @param {Check[]} checks */
function checksTable(checks) {
  const failedFirst = [...checks].sort((a, b) => Number(a.passed) - Number(b.passed));
  return table('checks', 'What the verdict rests on', failedFirst, [
    ['Measure', check => check.measure],
    ['Close', check => check.passed ? 'yes' : 'no'],
    ['Error', check => check.error, UNITS.share],
    ['Limit', check => check.limit, UNITS.share],
    ['Chaos floor', check => check.chaos_floor, UNITS.share],
    ['Worst at', check => check.worst_name],
    ['Trial against baseline', check => check.values],
  ]);
}

/** @param {DifferingLink[]} links */
function worstLinksTable(links) {
  return table('worst-links', 'The links that differ most from every exact run', links, [
    ['From', link => link.from],
    ['To', link => link.to],
    ['Drops, baseline', link => link.baseline.dropped_packets, UNITS.plain],
    ['Drops, trial', link => link.trial.dropped_packets, UNITS.plain],
    ['Wait, baseline', link => link.baseline.mean_queue_delay_s, UNITS.time],
    ['Wait, trial', link => link.trial.mean_queue_delay_s, UNITS.time],
    ['Use, baseline', link => link.baseline.utilization, UNITS.share],
    ['Use, trial', link => link.trial.utilization, UNITS.share],
  ]);
}

/** @param {Comparison} comparison @param {FlowPairs} [pairs] */
function accuracySection(comparison, pairs) {
  const rows = comparison.per_flow;
  const {mode} = comparison.trial;
  return rows.length > 0 && section('accuracy', 'Accuracy',
    pairs ?
      withChoices([{label: 'Metric', options: rows.map(row => METRICS[row.metric].label)}], at =>
        figures(pairsFigure(rows[at], pairs, mode), errorsFigure(rows[at], pairs, mode))) :
      note('This folder holds the comparison without its runs, so there are no plots by flow.'),
    checksTable(comparison.checks),
    worstLinksTable(comparison.worst_links),
    errorsTable('flow-errors', 'Errors per flow', rows),
    errorsTable('domain-errors', 'Errors per domain', comparison.per_domain),
    completionErrorsTable(comparison.completion_times));
}
