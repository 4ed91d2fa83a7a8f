// The network, and its busiest links.

/** @param {Network} network */
function mapCaption(network) {
  const {marks, lines, domain_count: domains} = network;
  const placement = {
    geographic: 'by longitude and latitude',
    plane: 'by their coordinates',
    layout: 'laid out by hops',
  };
  return [
    `${counted(network.node_count, 'node')} and ${counted(network.link_count, 'link')} in ` +
      `${counted(domains, 'domain')}, ${placement[network.placement]}.`,
    marks.length < network.node_count &&
      `Nodes are gathered into ${counted(marks.length, 'group')}, sized by their members.`,
    lines.length < network.line_count &&
      `The busiest ${quantity(lines.length)} of ${counted(network.line_count, 'line')} are drawn.`,
    'A line shows the mean load of its busiest direction.',
    network.has_radios && 'Radios are shown where they start, and without the load on the air.',
    domains > PALETTE.length && `The colours of domains repeat after ${PALETTE.length}.`,
  ].filter(Boolean).join(' ');
}

/** @param {Network} network */
function mapSection(network) {
  const map = new NetworkMap(network);
  const drawing = figure('map', mapCaption(network), map.svg,
    button('Zoom in', () => map.zoomBy(2)), button('Zoom out', () => map.zoomBy(0.5)),
    button('Reset', () => map.zoomBy(0)));
  return section('network', 'Network',
    note('Drag to move. Double-click, or scroll with Ctrl, to zoom. Hover for details.'),
    withChoices([{label: 'Colour nodes by', options: ['domain', 'load']}], choice => {
      map.colourNodes(choice === 1);
      return drawing;
    }),
    table('links', 'The busiest links, by direction', network.busiest, [
      ['From', arc => arc.from],
      ['To', arc => arc.to],
      ['Rate', arc => arc.rate_bps, UNITS.rate],
      ['Utilization', arc => arc.utilization, UNITS.share],
      ['Packets sent', arc => arc.sent, UNITS.plain],
      ['Dropped', arc => arc.dropped, UNITS.plain],
      ['Queue delay', arc => arc.queue_delay_s, UNITS.time],
    ]));
}
