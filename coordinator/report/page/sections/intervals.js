// How the federated mode's domains came to agree.

/** @type {Look} */
const UNCONVERGED_LOOK = {label: 'did not converge', colour: COLOURS.bad, shape: 'dot'};

/**
 * @param {Run} run @param {'iterations'|'residual'} key @param {AxisSpec} up
 * @param {Look[]} legend
 */
function intervalsPlot(run, key, up, legend) {
  const spans = run.stretches.map(stretch => ({
    ...stretch,
    y: stretch[key],
    details: [spanText(stretch), `Iterations: ${stretch.iterations}`,
      `Residual: ${quantity(stretch.residual)}`,
      `Unconverged: ${stretch.unconverged} of ${counted(stretch.intervals, 'interval')}`],
  }));
  const failed = spans.filter(span => span.unconverged > 0);
  const look = {label: key, colour: COLOURS.trial};
  const plot = new Plot({
    x: simulatedTimeAxis(run),
    y: {...up, values: [1.1, ...spans.map(span => 1.05 * span.y)]},
    legend: [look, ...legend, ...failed.length > 0 ? [UNCONVERGED_LOOK] : []],
    height: 250,
  });
  plot.steps(spans, look);
  plot.dots(failed.map(span => ({x: (span.start_s + span.end_s) / 2, y: span.y})),
    UNCONVERGED_LOOK, 2.5);
  return plot;
}

/** @param {Run} run */
function intervalsSection(run) {
  if (run.mode !== 'federated' || run.domains < 2 || run.stretches.length === 0) {
    return null;
  }
  /** @type {Look} */
  const limit = {label: 'what the precision allows', colour: COLOURS.ink, shape: 'dashed'};
  const residuals = intervalsPlot(run, 'residual', {label: 'Residual'}, [limit]);
  residuals.level(1, limit);
  const {intervals} = run.stretches[0];
  const merged = intervals > 1 ? ` Each step is the worst of ${intervals} intervals.` : '';
  return section('intervals', 'Iterations', figures(
    figure('iterations', `Tries at each of ${counted(run.intervals, 'interval')}.${merged}`,
      intervalsPlot(run, 'iterations', {label: 'Iterations', whole: true}, []).svg),
    figure('residuals', 'How far the domains disagreed in the last try, at a precision of ' +
      `${quantity(run.precision, UNITS.share)}.${merged}`, residuals.svg)));
}
