// A sweep's metrics against the keys that it varied.

/**
 * Metrics carry their unit in their name.
 * @param {string} name @returns {[string, Unit]}
 */
function sweptMetric(name) {
  /** @type {[RegExp, Unit][]} */
  const suffixes = [[/_s$/, UNITS.time], [/_bps$/, UNITS.rate], [/_ratio$/, UNITS.share]];
  const [suffix, unit] = suffixes.find(([pattern]) => pattern.test(name)) || [/$/, UNITS.plain];
  return [name.replace(suffix, '').replace(/_/g, ' '), unit];
}

/**
 * Values are placed by size if they are numbers of one unit, and otherwise in their given order.
 * @param {string} key @param {string[]} values
 * @returns {[AxisSpec, (value: string) => number]}
 */
function sweptAxis(key, values) {
  const names = [...new Set(values)];
  const units = new Set(names.map(name => name.replace(/^-?[\d.]+(e[-+]?\d+)? ?/i, '')));
  const numbers = names.map(name => parseFloat(name));
  if (units.size > 1 || !numbers.every(Number.isFinite)) {
    return [{label: key, names}, value => names.indexOf(value)];
  }
  const [unit] = units;
  return [{label: unit ? `${key} (${unit})` : key, values: numbers, log: spansDecades(numbers),
    floating: true, exact: true}, parseFloat];
}

/** @param {Sweep} sweep @param {number} metric @param {number} key */
function sweepFigure(sweep, metric, key) {
  const [label, unit] = sweptMetric(sweep.metrics[metric]);
  const best = sweep.best && sweep.best.metric === metric ? [sweep.best] : [];
  const all = [...sweep.points, ...best];
  const [across, xOf] = sweptAxis(sweep.keys[key], all.map(point => point.values[key]));
  const settings = (/** @type {SweepPoint} */ point) =>
    point.values.map((value, i) => `${sweep.keys[i]} = ${value}`);
  const othersOf = (/** @type {SweepPoint} */ point) =>
    settings(point).filter((_, i) => i !== key).join(', ');
  const others = [...new Set(sweep.points.map(othersOf))];
  const hasCurves = others.length <= PALETTE.length;
  const looks = (hasCurves ? others : ['']).map((name, i) => ({label: name, colour: PALETTE[i]}));
  /** @type {Look} */
  const bestLook = {label: 'best', colour: COLOURS.ink, shape: 'ring'};

  const values =
    all.map(point => point.estimates[metric]).flatMap(at => [at.mean, at.low, at.high]);
  const plot = new Plot({
    x: across,
    y: {label, unit, values, log: spansDecades(values), floating: true},
    legend: [...looks.length > 1 ? looks : [], ...best.map(() => bestLook)],
    width: 680,
    height: 400,
  });
  const pointOf = (/** @type {SweepPoint} */ point) => {
    const {mean, low, high, trials} = point.estimates[metric];
    const details = [`${label}: ${quantity(mean, unit)}`,
      `${quantity(low, unit)} to ${quantity(high, unit)}, from ${counted(trials, 'trial')}`,
      ...settings(point)];
    return {x: xOf(point.values[key]), y: mean, low, high, details};
  };
  for (const look of looks) {
    const points = sweep.points.filter(point => !hasCurves || othersOf(point) === look.label)
      .map(pointOf).sort((a, b) => a.x - b.x);
    points.forEach(({x, low, high}) =>
      low !== null && high !== null && plot.whisker(x, low, high, look));
    if (hasCurves) {
      plot.line(points, look);
    }
    plot.dots(points, look);
  }
  plot.dots(best.map(pointOf), bestLook, 8);
  return figure('sweep', 'Means over seeds, with their confidence intervals.' +
    (hasCurves ? '' : ' The other keys vary from point to point.'), plot.svg);
}

/**
 * @template {{values: string[]}} Row
 * @param {Sweep} sweep @returns {Column<Row>[]}
 */
function sweptKeyColumns(sweep) {
  return sweep.keys.map((key, i) => [key, row => row.values[i]]);
}

/** @param {Sweep} sweep @param {number} metric */
function sweepTable(sweep, metric) {
  const [, unit] = sweptMetric(sweep.metrics[metric]);
  const extent = sweep.points.length < sweep.point_count ?
    `an even sample of ${counted(sweep.point_count, 'point')}` : 'every point';
  return table('points', `${sweep.metrics[metric]} at ${extent}`, sweep.points, [
    ...sweptKeyColumns(sweep),
    ['Trials', point => point.estimates[metric].trials, UNITS.plain],
    ['Mean', point => point.estimates[metric].mean, unit],
    ['Interval from', point => point.estimates[metric].low, unit],
    ['Interval to', point => point.estimates[metric].high, unit],
  ]);
}

/** @param {Sweep} sweep */
function sweepSection(sweep) {
  const choices = [
    {label: 'Metric', options: sweep.metrics, first: sweep.best ? sweep.best.metric : 0},
    {label: 'Against', options: sweep.keys},
  ];
  return section('sweep', 'Results',
    sweep.points.length > 0 && withChoices(choices, (metric, key) => element('div', {},
      sweep.keys.length > 0 && figures(sweepFigure(sweep, metric, key)),
      sweepTable(sweep, metric))),
    table('failures', sweep.failures.length < sweep.failed_count ?
      `The first ${sweep.failures.length} failed trials` : 'Failed trials',
      sweep.failures, [
        ['Trial', failure => failure.trial],
        ...sweptKeyColumns(sweep),
        ['Seed', failure => failure.seed],
        ['Error', failure => failure.error],
      ]));
}
