// The first few are Okabe and Ito's, which readers who are colour-blind can tell apart.
const PALETTE = ['#0072b2', '#009e73', '#cc79a7', '#56b4e9', '#e69f00', '#332288', '#999933',
  '#882255', '#44aa99', '#777777'];

const COLOURS = {
  ink: '#1c2430',
  grid: '#e8eaed',
  band: '#dfe3e8',
  baseline: '#b4bac2',
  trial: PALETTE[0],
  caution: '#e69f00',
  bad: '#c4320a',
};

/** @param {number} position */
function paletteColour(position) {
  return PALETTE[position % PALETTE.length];
}

/** @param {number} share  From 0 to 1. @returns {string} */
function loadColour(share) {
  return d3.interpolateRgbBasis(['#b4bac2', '#f6c667', '#ee7b30', '#c4320a', '#6e0d12'])(share);
}
