// How flows fared, and the largest of them.

/** @param {PlottedRun[]} runs */
function flowsSection(runs) {
  const {run, label} = runs[runs.length - 1];
  /** @type {[Metric, string][]} */
  const plots = [['delay', 'Mean delay'], ['loss', 'Loss'], ['goodput', 'Goodput']];
  const extent = run.flows.length < run.flow_count ?
    `The ${run.flows.length} of ${counted(run.flow_count, 'flow')} that sent most` : 'All flows';
  return run.flow_count > 0 && section('flows', 'Flows',
    figures(...plots.map(([metric, title]) => figure(`${metric}-by-flow`, `${title} by flow.`,
      drawDistributions(runs.map(look => ({...look, points: look.run.distributions[metric]})),
        {label: title, unit: METRICS[metric].unit, floating: true}, 'flows', WIDTHS.third, 270)))),
    table('flow-rows', `${extent}, in the ${label} run`, run.flows, [
      ['Flow', flow => flow.name],
      ['From', flow => flow.from],
      ['To', flow => flow.to],
      ['Packets sent', flow => flow.sent, UNITS.plain],
      ['Loss', flow => flow.loss, UNITS.share],
      ['Mean delay', flow => flow.delay, UNITS.time],
      ['Goodput', flow => flow.goodput, UNITS.rate],
      ['Completion', flow => flow.completion, UNITS.time],
    ]));
}
