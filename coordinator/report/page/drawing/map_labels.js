// The names on the map.

const MOST_MAP_LABELS = 60;

/**
 * The sides of a mark as unit steps, with the one that is farthest from its links first.
 * @param {number} mark @param {MapLine[]} lines @param {Place[]} places
 */
function sidesByRoom(mark, lines, places) {
  const [x, y] = places[mark];
  const angles = lines.filter(({ends}) => ends.includes(mark))
    .map(({ends}) => places[ends[0] + ends[1] - mark])
    .map(([otherX, otherY]) => Math.atan2(otherY - y, otherX - x));
  const crowding = (/** @type {number[]} */ [dx, dy]) =>
    Math.max(0, ...angles.map(angle => dx * Math.cos(angle) + dy * Math.sin(angle)));
  return [[0, -1], [0, 1], [1, 0], [-1, 0]].sort((a, b) => crowding(a) - crowding(b));
}

/**
 * Names the marks in view if they are few, each where there is room.
 * @param {D3Selection} group @param {Network} network @param {Place[]} places
 * @param {number[]} radii
 */
function labelMarks(group, network, places, radii) {
  group.selectAll('*').remove();
  const inView = places.flatMap(([x, y], i) =>
    x > 0 && x < WIDTHS.whole && y > MAP_HEAD && y < MAP_HEIGHT ? [i] : []);
  const taken = inView.map(i => ({x: places[i][0], y: places[i][1], reach: radii[i]}));
  for (const i of inView.length <= MOST_MAP_LABELS ? inView : []) {
    const text = shortened(network.marks[i].name, 24);
    const reach = textWidth(text) / 2;
    const spot = sidesByRoom(i, network.lines, places).map(([dx, dy]) => ({
      x: places[i][0] + dx * (radii[i] + reach + 4),
      y: places[i][1] + dy * (radii[i] + 10),
      reach,
    })).find(({x, y}) => x > reach && x < WIDTHS.whole - reach && taken.every(other =>
      Math.abs(other.y - y) >= 12 || Math.abs(other.x - x) > other.reach + reach + 2));
    if (spot) {
      taken.push(spot);
      // The white rim is a copy underneath, since not every SVG editor knows paint-order.
      for (const rim of ['white', null]) {
        group.append('text').attr('x', spot.x).attr('y', spot.y + 4).text(text)
          .attr('text-anchor', 'middle').attr('stroke', rim).attr('stroke-width', 3)
          .attr('stroke-linejoin', 'round');
      }
    }
  }
}
