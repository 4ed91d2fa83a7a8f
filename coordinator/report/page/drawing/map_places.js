// Where each mark of the map stands.

/** @param {Network} network @returns {Place[]} With y pointing down. */
function unscaledPlaces({placement, marks, lines}) {
  if (placement === 'layout') {
    return layOutGraph(marks.length, lines);
  }
  if (placement === 'plane') {
    return marks.map(({x, y}) => [x, -y]);
  }
  // A network around the Pacific is narrower with longitudes from 0 to 360.
  const width = (/** @type {number[]} */ all) => d3.max(all) - d3.min(all);
  const usual = marks.map(mark => mark.x);
  const eastward = usual.map(x => (x + 360) % 360);
  const longitudes = width(eastward) < 0.7 * width(usual) ? eastward : usual;
  const latitude = d3.mean(marks.map(mark => mark.y));
  const narrowing = Math.max(0.2, Math.cos(latitude * Math.PI / 180));
  return marks.map((mark, i) => [longitudes[i] * narrowing, -mark.y]);
}

/**
 * Fits the marks into a frame. Those that share a place are spread in a spiral around it.
 * @param {Network} network @param {number[]} across @param {number[]} down @param {number} spacing
 * @returns {Place[]}
 */
function placeMarks(network, across, down, spacing) {
  const places = unscaledPlaces(network);
  const [xs, ys] = [0, 1].map(side => d3.extent(places.map(place => place[side])));
  const fit = Math.min((across[1] - across[0]) / (xs[1] - xs[0]),
    (down[1] - down[0]) / (ys[1] - ys[0]));
  const scale = Number.isFinite(fit) ? fit : 1;
  const goldenAngle = Math.PI * (3 - Math.sqrt(5));
  const taken = new Map();
  return places.map(([x, y]) => {
    const earlier = taken.get(`${x} ${y}`) || 0;
    taken.set(`${x} ${y}`, earlier + 1);
    const reach = spacing * Math.sqrt(earlier);
    return [
      d3.mean(across) + scale * (x - d3.mean(xs)) + reach * Math.cos(earlier * goldenAngle),
      d3.mean(down) + scale * (y - d3.mean(ys)) + reach * Math.sin(earlier * goldenAngle),
    ];
  });
}
