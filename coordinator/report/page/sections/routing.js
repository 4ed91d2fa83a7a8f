// How BGP came to rest after each event.

/** @type {Record<string, Look>} */
const UNSETTLED_LOOKS = {
  interrupted: {label: 'still busy', colour: '#fbe3b0', shape: 'box'},
  oscillating: {label: 'policy dispute', colour: '#f3b9a8', shape: 'box'},
};

/**
 * A phase that did not settle is shaded over its whole height, since it has no convergence time.
 * @param {(Look & {phases: Phase[]})[]} runs  The last decides which phases are shown.
 * @param {'convergence_s'|'updates'} key @param {AxisSpec} up
 */
function drawPhases(runs, key, up) {
  const shown = runs[runs.length - 1].phases;
  const unsettled = Object.keys(UNSETTLED_LOOKS).filter(verdict =>
    runs.some(({phases}) => phases.some(phase => phase.verdict === verdict)));
  const plot = new Plot({
    x: {label: 'Time of the event (s)', names: shown.map(phase => numberText(phase.time_s, 6))},
    y: {...up, values: runs.flatMap(({phases}) => phases.map(phase => phase[key]))},
    legend: [...runs.length > 1 ? runs : [], ...unsettled.map(name => UNSETTLED_LOOKS[name])],
    height: 260,
  });
  const width = 0.7 / runs.length;
  runs.forEach((look, i) => look.phases.forEach(phase => {
    const place = shown.findIndex(other => other.number === phase.number);
    if (place < 0) {
      return;
    }
    const across = [i, i + 1].map(edge => place - 0.35 + edge * width);
    const details = [phase.event, `${look.label}: ${phase.verdict}`,
      `${up.label}: ${quantity(phase[key], up.unit)}`];
    if (phase.verdict !== 'settled') {
      plot.box(across, plot.y.domain(), UNSETTLED_LOOKS[phase.verdict], details);
    }
    present([phase[key]]).forEach(value => plot.box(across, [0, value], look, details));
  }));
  return plot.svg;
}

/** @param {PlottedRun[]} plotted */
function routingSection(plotted) {
  const runs = plotted.flatMap(({run, label, colour}) => run.routing ?
    [{...run.routing, label, colour, shape: /** @type {'box'} */ ('box')}] : []);
  if (runs.length === 0) {
    return null;
  }
  const {phases, phase_count: count, label} = runs[runs.length - 1];
  return section('bgp', 'BGP convergence',
    phases.length < count &&
      note(`Of ${counted(count, 'phase')}, these are the ${phases.length} slowest to settle.`),
    figures(
      figure('convergence', 'From each event to the last change of a best route. A shaded phase ' +
        'did not settle.',
      drawPhases(runs, 'convergence_s', {label: 'Convergence time', unit: UNITS.time})),
      figure('updates', 'UPDATE messages from each event to the next.',
        drawPhases(runs, 'updates', {label: 'Updates', whole: true}))),
    table('phases', `Phases of the ${label} run`, phases, [
      ['Time', phase => phase.time_s, UNITS.time],
      ['Event', phase => phase.event],
      ['Verdict', phase => phase.verdict],
      ['Convergence', phase => phase.convergence_s, UNITS.time],
      ['Updates', phase => phase.updates, UNITS.plain],
      ['Route changes', phase => phase.route_changes, UNITS.plain],
      ['Session resets', phase => phase.session_resets, UNITS.plain],
      ['Disputes', phase => phase.disputes],
    ]));
}
