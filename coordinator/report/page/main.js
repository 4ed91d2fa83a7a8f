// Puts the page together from the sections that the data has something for.

/** @param {PageData} data */
function showReport(data) {
  document.title = `${data.kind}: ${data.name}`;
  const runs = runsToPlot(data);
  const sections = [
    data.tuning && tuningSection(data.tuning),
    data.sweep && sweepSection(data.sweep),
    data.comparison && accuracySection(data.comparison, data.pairs),
    data.network && mapSection(data.network),
    data.run && seriesSection(runs),
    data.run && flowsSection(runs),
    data.run && completionSection(runs, data.comparison),
    data.run && routingSection(runs),
    data.run && intervalsSection(data.run),
    costSection(data.run, data.comparison),
    data.run && provenanceSection(data.run),
  ].flatMap(found => found ? [found] : []);

  const links = sections.map(found =>
    element('a', {href: `#${found.id}`}, found.children[0].textContent));
  document.getElementsByTagName('main')[0].append(
    element('header', {},
      element('p', {}, `fedsim ${data.fedsim_version}`), element('h1', {}, document.title)),
    verdictBox(data.verdict), element('nav', {}, ...links), ...sections);
}

/** @param {Verdict} verdict */
function verdictBox(verdict) {
  const items = verdict.findings.map(({concern, text}) => element('li', {class: concern}, text));
  return element('div', {id: 'verdict', class: verdict.concern},
    element('p', {}, verdict.headline), element('ul', {}, ...items));
}

/** @typedef {Look & {run: Run}} PlottedRun */

/**
 * The baseline comes first, so that the run is drawn over it.
 * @param {PageData} data
 * @returns {PlottedRun[]}
 */
function runsToPlot({run, baseline}) {
  const runs =
    baseline ? [{run: baseline, label: 'baseline', colour: COLOURS.baseline, wide: true}] : [];
  return run ? [...runs, {run, label: run.mode, colour: COLOURS.trial}] : runs;
}
