// What the run cost, and where its workers' time went.

/** @param {Run} run */
function workersFigure(run) {
  const busy = {label: 'simulating', colour: COLOURS.trial};
  const waiting = {label: 'waiting', colour: COLOURS.band};
  const extent = (/** @type {number} */ shown, /** @type {number} */ all) =>
    shown < all ? ` These are the busiest ${shown} of ${quantity(all)}.` : '';
  if (run.processes.length === 0) {
    const rows = run.workers.map(({domain, cpu_s}) =>
      ({name: domain, parts: [cpu_s, Math.max(0, run.simulation_s - cpu_s)]}));
    return figure('workers', "Each domain's CPU time, and the rest of the simulation's wall time." +
      extent(rows.length, run.domains),
    drawTimeBars(rows, [{...busy, label: 'busy'}, waiting], 'Time'));
  }
  const rows = run.processes.map(process => ({
    name: `${process.number} on ${process.host}`,
    parts: [process.simulating_s, process.repeating_s, process.messages_s, process.waiting_s],
  }));
  const looks = [busy, {label: 'repeating', colour: PALETTE[3]},
    {label: 'messages', colour: COLOURS.caution}, waiting];
  return figure('workers',
    `Where each worker's wall time went.${extent(rows.length, run.process_count)}`,
    drawTimeBars(rows, looks, 'Wall time'));
}

/** @param {Comparison} comparison */
function errorAgainstSpeedFigure({per_flow: rows, speed_up: speedUp}) {
  // Loss has another unit, and packets delivered would lie on top of goodput.
  const relative = rows.filter(row => row.metric !== 'loss' && row.metric !== 'delivered');
  const looks = relative.map((row, i) =>
    ({label: METRICS[row.metric].label.toLowerCase(), colour: paletteColour(i)}));
  const floors = relative.map(row => row.chaos_floor && row.chaos_floor.rms);
  /** @type {Look[]} */
  const key = [
    {label: 'measured', colour: COLOURS.ink, shape: 'dot'},
    {label: 'projected', colour: COLOURS.ink, shape: 'ring'},
    {label: 'chaos floor', colour: COLOURS.ink, shape: 'dashed'},
  ];
  const plot = new Plot({
    x: {label: 'Speed-up', values: [1.1, speedUp.measured, speedUp.projected]},
    y: {label: 'RMS error per flow', unit: UNITS.share,
      values: [...floors, ...relative.map(row => row.rms)]},
    legend: [...looks.map(look => /** @type {Look} */ ({...look, shape: 'box'})), ...key],
  });
  plot.line(plot.y.domain().map((/** @type {number} */ y) => ({x: 1, y})),
    {label: 'baseline', colour: COLOURS.baseline});
  relative.forEach((row, i) => {
    const {label, colour} = looks[i];
    present([floors[i]]).forEach(floor => plot.level(floor, {...key[2], colour}));
    [speedUp.measured, speedUp.projected].forEach((factor, kind) => plot.dots(
      present([factor]).map(x => ({x, y: row.rms, details: [label,
        `Error: ${quantity(row.rms, UNITS.share)}`, `Speed-up, ${key[kind].label}: ${quantity(x)}`,
      ]})), {...key[kind], colour}, 4.5));
  });
  const caption = 'Error against speed; left of the grey line is slower than the baseline. ' +
    'The projection assumes a core per domain and free communication.';
  return figure('error-against-speed', caption, plot.svg);
}

/** @param {Run} [run] @param {Comparison} [comparison] */
function costSection(run, comparison) {
  const runs = comparison ?
    [{...comparison.baseline, name: 'baseline'}, {...comparison.trial, name: 'trial'}] :
    [run].flatMap(facts => facts ? [{...facts, name: 'this run'}] : []);
  return runs.length > 0 && section('cost', 'Cost',
    figures(
      comparison && comparison.per_flow.some(row => row.rms > 0) &&
        errorAgainstSpeedFigure(comparison),
      run && run.domains > 1 && workersFigure(run)),
    table('cost-rows', 'Time taken', runs, [
      ['Run', row => row.name],
      ['Mode', row => row.mode],
      ['Domains', row => row.domains, UNITS.plain],
      ['Wall time', row => row.wall_s, UNITS.time],
      ['Simulating', row => row.simulation_s, UNITS.time],
      ['Critical path (projected)', row => row.critical_path_s, UNITS.time],
    ]));
}
