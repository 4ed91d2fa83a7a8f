// Places for a network that has no coordinates. Distances on the page are made to match those in
// hops (stress minimisation by stochastic descent), which untangles rings and trees where D3's
// force layout does not. The same network always gets the same picture.

/** @typedef {[number, number]} Place */

/**
 * The wanted distance of each pair, row by row. Leaves sit close to their neighbour.
 * @param {number[][]} neighbours
 */
function wantedDistances(neighbours) {
  const count = neighbours.length;
  const distances = new Float32Array(count * count).fill(-1);
  const isLeaf = (/** @type {number} */ node) => neighbours[node].length === 1;
  let longest = 1;
  for (let source = 0; source < count; ++source) {
    const row = distances.subarray(source * count, (source + 1) * count);
    row[source] = 0;
    const reached = [source];
    for (const node of reached) {
      for (const next of neighbours[node]) {
        if (row[next] < 0) {
          row[next] = row[node] + (isLeaf(node) || isLeaf(next) ? 0.6 : 1);
          longest = Math.max(longest, row[next]);
          reached.push(next);
        }
      }
    }
  }
  return distances.map(distance => distance < 0 ? longest / 2 + 1 : distance);
}

/** @param {number} count @param {MapLine[]} lines @returns {Place[]} */
function layOutGraph(count, lines) {
  /** @type {number[][]} */
  const neighbours = Array.from({length: count}, () => []);
  for (const {ends: [a, b]} of lines) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const distances = wantedDistances(neighbours);
  let state = 1;
  const random = () => (state = state * 48271 % 2147483647) / 2147483647;
  const xs = Float64Array.from(neighbours, random);
  const ys = Float64Array.from(neighbours, random);
  const pairs = Uint32Array.from(distances.keys()).filter(at => at % count > at / count);
  for (let i = pairs.length - 1; i > 0; --i) {
    const other = Math.floor(random() * (i + 1));
    [pairs[i], pairs[other]] = [pairs[other], pairs[i]];
  }

  const rounds = count > 300 ? 20 : 200;
  const stepAt = d3.scaleLog().domain([(d3.max(distances) || 1) ** 2, 0.005]).range([0, rounds]);
  for (let round = 0; round <= rounds; ++round) {
    const step = stepAt.invert(round);
    for (const pair of pairs) {
      const a = Math.floor(pair / count);
      const b = pair % count;
      const dx = xs[a] - xs[b];
      const dy = ys[a] - ys[b];
      const found = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const wanted = distances[pair];
      const pull = Math.min(1, step / (wanted * wanted)) * (found - wanted) / (2 * found);
      xs[a] -= pull * dx;
      ys[a] -= pull * dy;
      xs[b] += pull * dx;
      ys[b] += pull * dy;
    }
  }
  return turnedWide(Array.from(xs, (x, i) => [x, ys[i]]));
}

/**
 * Turns places so that their longest extent runs across.
 * @param {Place[]} places
 */
function turnedWide(places) {
  const [midX, midY] = d3.transpose(places).map((/** @type {number[]} */ all) => d3.mean(all));
  const centred = places.map(([x, y]) => [x - midX, y - midY]);
  const angle = Math.atan2(d3.sum(centred.map(([x, y]) => 2 * x * y)),
    d3.sum(centred.map(([x, y]) => x * x - y * y))) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return centred.map(([x, y]) => /** @type {Place} */ ([x * cos + y * sin, y * cos - x * sin]));
}
