// Figures with a caption, which save as SVG. Drawings use attributes and no CSS, so that a saved
// one looks the same anywhere.

const FONT_SIZE = 13;
const FONT_FAMILY = 'Helvetica, Arial, sans-serif';

/** @param {number} width @param {number} height @returns {D3Selection} */
function newDrawing(width, height) {
  const svg = d3.create('svg').attr('viewBox', [0, 0, width, height].join(' '))
    .attr('width', width).attr('height', height).attr('role', 'img')
    .attr('font-family', FONT_FAMILY).attr('font-size', FONT_SIZE).attr('fill', COLOURS.ink);
  svg.append('rect').attr('width', width).attr('height', height).attr('fill', 'white');
  return svg;
}

const TEXT_RULER = /** @type {CanvasRenderingContext2D} */ (
  document.createElement('canvas').getContext('2d'));

/** @param {string} text */
function textWidth(text) {
  TEXT_RULER.font = `${FONT_SIZE}px ${FONT_FAMILY}`;
  return TEXT_RULER.measureText(text).width;
}

/** @param {string} text @param {number} most  Characters. */
function shortened(text, most) {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

/** @param {SVGElement} svg @param {string} name */
function saveDrawing(svg, name) {
  const text = new XMLSerializer().serializeToString(svg);
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  element('a', {href, download: `${name}.svg`}).click();
}

/** @param {string} name @param {string} caption @param {D3Selection} svg @param {...Child} tools */
function figure(name, caption, svg, ...tools) {
  svg.attr('aria-label', caption);
  const save = button('Save SVG', () => saveDrawing(svg.node(), name));
  return element('figure', {id: `figure-${name}`, style: `width: ${svg.attr('width')}px`},
    svg.node(),
    element('figcaption', {}, element('span', {class: 'tools'}, ...tools, save), caption));
}

/** @param {...Child} children */
function figures(...children) {
  return element('div', {class: 'figures'}, ...children);
}
