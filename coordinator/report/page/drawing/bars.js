// Horizontal bars of time, each made of parts.

/**
 * @param {{name: string, parts: number[]}[]} rows
 * @param {Look[]} looks  One for each part.
 * @param {string} label
 * @returns {D3Selection}
 */
function drawTimeBars(rows, looks, label) {
  const plot = new Plot({
    x: {label, unit: UNITS.time, values: rows.map(row => d3.sum(row.parts))},
    y: {label: '', names: rows.map(row => row.name)},
    legend: looks.map(look => ({...look, shape: 'box'})),
    height: 75 + rows.length * (rows.length > 8 ? 18 : 32),
  });
  rows.forEach(({name, parts}, place) => {
    const details =
      [name, ...parts.map((part, i) => `${looks[i].label}: ${quantity(part, UNITS.time)}`)];
    parts.reduce((start, part, i) => {
      plot.box([start, start + part], [place - 0.34, place + 0.34], looks[i], details);
      return start + part;
    }, 0);
  });
  return plot.svg;
}
