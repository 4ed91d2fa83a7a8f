// The map: nodes by domain or load, and links by load.

const MAP_HEIGHT = 580;
const MAP_HEAD = 46;

/** @param {MapMark} mark */
function markDetails(mark) {
  return [
    mark.nodes > 1 ? `${mark.name} and ${counted(mark.nodes - 1, 'other node')}` : mark.name,
    `Domain: ${mark.domain_name}`,
    `Sent: ${counted(mark.sent, 'packet')}`,
    `Dropped: ${counted(mark.dropped, 'packet')}`,
    `Busiest link: ${quantity(mark.utilization, UNITS.share)}`,
  ];
}

/** @param {MapLine} line */
function lineDetails(line) {
  return [
    `${line.from} → ${line.to}${line.links > 1 ? `, the busiest of ${line.links} links` : ''}`,
    `Utilization: ${quantity(line.utilization, UNITS.share)} of ` +
      quantity(line.rate_bps, UNITS.rate),
    `Sent: ${counted(line.sent, 'packet')}`,
    `Dropped: ${counted(line.dropped, 'packet')}`,
    `Queue delay: ${quantity(line.queue_delay_s, UNITS.time)}`,
  ];
}

class NetworkMap {
  /** @param {Network} network */
  constructor(network) {
    this.network = network;
    this.radius = Math.max(2.2, Math.min(7, 42 / Math.sqrt(network.marks.length)));
    this.places = placeMarks(network, [100, WIDTHS.whole - 100], [MAP_HEAD + 30, MAP_HEIGHT - 30],
      2.4 * this.radius);
    const busiest = d3.max(network.marks.map(mark => mark.utilization)) || 1;
    this.load = d3.scaleLinear().domain([0, Math.min(1, busiest)]).nice(4).clamp(true);

    this.svg = newDrawing(WIDTHS.whole, MAP_HEIGHT).attr('class', 'map');
    this.lines = this.addLines();
    this.marks = this.svg.append('g').attr('class', 'nodes').attr('stroke', 'white')
      .attr('stroke-width', this.radius / 6)
      .selectAll('circle').data(network.marks).join('circle');
    // Where groups overlap, the largest shows.
    this.marks.sort((/** @type {MapMark} */ a, /** @type {MapMark} */ b) => a.nodes - b.nodes);
    describeOnHover(this.marks, markDetails);
    this.labels = this.svg.append('g').attr('class', 'labels').attr('pointer-events', 'none');
    this.svg.append('rect').attr('width', WIDTHS.whole).attr('height', MAP_HEAD)
      .attr('fill', 'white');
    this.drawLoadKey();
    this.domainKey = this.svg.append('g');
    drawLegend(this.domainKey, this.domainLooks(), 0, WIDTHS.whole - 330);

    const frame = [[0, 0], [WIDTHS.whole, MAP_HEIGHT]];
    this.zoom = d3.zoom().scaleExtent([1, 1000]).extent(frame).translateExtent(frame)
      .filter(() => d3.event.type === 'wheel' ? d3.event.ctrlKey : !d3.event.button)
      .wheelDelta(() => -Math.sign(d3.event.deltaY) * Math.min(0.5, Math.abs(d3.event.deltaY) / 50))
      .on('zoom', () => this.show(d3.event.transform));
    this.svg.call(this.zoom);
    this.show(d3.zoomIdentity);
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.svg.call(this.zoom.scaleBy, factor);
  }

  /** @param {boolean} byLoad */
  colourNodes(byLoad) {
    this.marks.attr('fill', (/** @type {MapMark} */ mark) =>
      byLoad ? loadColour(this.load(mark.utilization)) : paletteColour(mark.domain));
    this.domainKey.attr('display', byLoad ? 'none' : null);
  }

  addLines() {
    const share = (/** @type {MapLine} */ line) => this.load(line.utilization);
    // Many idle lines would hide all else.
    const faintest = Math.max(0.15, Math.min(1, 700 / this.network.lines.length));
    const lines = this.svg.append('g').attr('class', 'links').attr('stroke-linecap', 'round')
      .selectAll('line').data([...this.network.lines].reverse()).join('line')
      .attr('stroke', (/** @type {MapLine} */ line) => loadColour(share(line)))
      .attr('stroke-opacity', (/** @type {MapLine} */ line) =>
        Math.min(1, faintest + 3 * share(line)))
      .attr('stroke-width', (/** @type {MapLine} */ line) =>
        this.radius / 4 + share(line) * (2 + this.radius / 4));
    describeOnHover(lines, lineDetails);
    return lines;
  }

  /**
   * None if colours repeat, since a key would then mislead.
   * @returns {Look[]}
   */
  domainLooks() {
    const {marks, domain_count: count} = this.network;
    const names = new Map(marks.map(mark => [mark.domain, mark.domain_name]));
    return count < 2 || count > PALETTE.length ? [] : [...names].sort(([a], [b]) => a - b).map(
      ([domain, name]) => ({label: shortened(name, 14), colour: PALETTE[domain], shape: 'dot'}));
  }

  drawLoadKey() {
    const [width, steps] = [200, 40];
    const key = this.svg.append('g').attr('transform', `translate(${WIDTHS.whole - width - 16},6)`);
    key.append('text').attr('x', -8).attr('y', 10).attr('text-anchor', 'end')
      .text('Utilization (%)');
    for (let step = 0; step < steps; ++step) {
      key.append('rect').attr('x', step * width / steps).attr('height', 10)
        .attr('width', width / steps + 0.5).attr('fill', loadColour(step / (steps - 1)));
    }
    const scale = this.load.copy().range([0, width]);
    drawAxis(key.append('g').attr('transform', 'translate(0,10)'),
      {scale, ticks: scale.ticks(4), text: tick => numberText(100 * tick), title: ''},
      'axisBottom');
  }

  /**
   * Zooming moves marks apart, and hardly enlarges them.
   * @param {any} transform  D3's.
   */
  show(transform) {
    const places = this.places.map(place => transform.apply(place));
    const radius = Math.min(7, this.radius * Math.sqrt(transform.k));
    const largest = d3.max(this.network.marks.map(mark => mark.nodes));
    const radii =
      this.network.marks.map(mark => radius * (1 + Math.sqrt((mark.nodes - 1) / largest)));
    [['x1', 'y1'], ['x2', 'y2']].forEach((names, end) => names.forEach((name, side) =>
      this.lines.attr(name, (/** @type {MapLine} */ line) => places[line.ends[end]][side])));
    this.marks.each((/** @type {MapMark} */ _, /** @type {number} */ i, /** @type {any} */ all) =>
      d3.select(all[i]).attr('cx', places[i][0]).attr('cy', places[i][1]).attr('r', radii[i]));
    labelMarks(this.labels, this.network, places, radii);
  }
}
