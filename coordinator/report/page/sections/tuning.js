// The settings that a tuning tried.

/** @param {?number} interval */
function intervalText(interval) {
  return interval === null ? 'auto' : quantity(interval, UNITS.time);
}

/** @param {Tuning} tuning @param {AxisSpec} across @param {(trial: TuningTrial) => number} xOf */
function tuningPlot(tuning, across, xOf) {
  const {trials, chaos_floor: floor} = tuning;
  const intervals = [...new Set(trials.map(trial => trial.interval_s))]
    .sort((a, b) => (a || 0) - (b || 0));
  const looks = intervals.map((interval, i) =>
    ({label: `interval ${intervalText(interval)}`, colour: paletteColour(i)}));
  /** @type {Look[]} */
  const [target, chosen, band] = [
    {label: 'target', colour: COLOURS.bad, shape: 'dashed'},
    {label: 'chosen', colour: COLOURS.ink, shape: 'ring'},
    {label: 'under the chaos floor', colour: COLOURS.band, shape: 'box'},
  ];
  const errors = [tuning.target_error, floor || null, ...trials.map(trial => trial.error)];
  const plot = new Plot({
    x: {...across, values: [...across.values || [], ...trials.map(xOf)]},
    y: {label: `Error in ${tuning.metric}`, unit: UNITS.share, values: errors,
      log: spansDecades(errors)},
    legend: [...looks.length <= PALETTE.length ? looks : [], target, chosen,
      ...floor ? [band] : []],
    height: 360,
  });
  if (floor) {
    plot.box(plot.x.domain(), [plot.y.domain()[0], floor], band);
  }
  plot.level(tuning.target_error, target);
  const pointOf = (/** @type {TuningTrial} */ trial) => ({
    x: xOf(trial),
    y: trial.error,
    details: [
      `Precision ${quantity(trial.precision, UNITS.share)}, ` +
        `interval ${intervalText(trial.interval_s)}`,
      `Error: ${quantity(trial.error, UNITS.share)}`,
      `Wall time: ${quantity(trial.wall_s, UNITS.time)}`,
    ],
  });
  intervals.forEach((interval, i) => {
    const points = trials.filter(trial => trial.interval_s === interval)
      .sort((a, b) => a.precision - b.precision).map(pointOf);
    plot.line(points, looks[i]);
    plot.dots(points, looks[i]);
  });
  plot.dots(trials.filter(trial => trial.chosen).map(pointOf), chosen, 8);
  return plot.svg;
}

/** @param {Tuning} tuning */
function tuningSection(tuning) {
  const {trials} = tuning;
  const speedUp = (/** @type {TuningTrial} */ trial) =>
    trial.wall_s > 0 ? tuning.baseline_wall_s / trial.wall_s : 0;
  const sample = trials.length < tuning.trial_count ?
    `An even sample of ${counted(tuning.trial_count, 'trial')}` : 'All trials';
  return trials.length > 0 && section('tuning', 'Error against speed',
    figures(
      figure('error-against-speed', 'Error against measured speed. A line joins the precisions ' +
        'tried with one interval.',
      tuningPlot(tuning, {label: 'Speed-up over the exact run', values: [1],
        log: spansDecades(trials.map(speedUp))}, speedUp)),
      figure('error-against-precision', 'Error against the precision that was asked for.',
        tuningPlot(tuning, {label: 'Precision', unit: UNITS.share, log: true},
          trial => trial.precision))),
    table('trials', sample, trials, [
      ['Precision', trial => trial.precision, UNITS.share],
      ['Interval', trial => trial.interval_s || 'auto', UNITS.time],
      ['Error', trial => trial.error, UNITS.share],
      ['Wall time', trial => trial.wall_s, UNITS.time],
      ['Speed-up', speedUp, UNITS.plain],
      ['Critical path', trial => trial.critical_path_s, UNITS.time],
      ['Iterations', trial => trial.iterations_per_interval, UNITS.plain],
      ['Target', trial => (trial.met ? 'met' : 'missed') + (trial.chosen ? ', chosen' : '')],
    ]));
}
