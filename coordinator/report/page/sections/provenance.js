// How to make the run again.

/** @param {Run} run */
function provenanceSection(run) {
  return section('provenance', 'Provenance',
    element('p', {}, `fedsim ${run.fedsim_version} simulated ` +
      `${quantity(run.duration_s, UNITS.time)} with seed ${run.seed}, in ` +
      `${counted(run.packet_hops, 'packet-hop')}. This repeats it, from the run's folder:`),
    element('pre', {}, `${run.repeat} --out DIR`),
    run.assumptions.length > 0 && element('p', {}, 'Assumed where the input was silent:'),
    element('ul', {}, ...run.assumptions.map(text => element('li', {}, text))));
}
