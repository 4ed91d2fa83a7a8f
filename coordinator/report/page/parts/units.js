// Numbers as text, with their units.

/** @typedef {[number, string][]} Unit  Multiples and their symbols, the smallest first. */

/** @type {Record<'plain'|'time'|'rate'|'bytes'|'share'|'points', Unit>} */
const UNITS = {
  plain: [[1, '']],
  time: [[1e-9, 'ns'], [1e-6, 'µs'], [1e-3, 'ms'], [1, 's']],
  rate: [[1, 'bit/s'], [1e3, 'kbit/s'], [1e6, 'Mbit/s'], [1e9, 'Gbit/s'], [1e12, 'Tbit/s']],
  bytes: [[1, 'B'], [1e3, 'kB'], [1e6, 'MB'], [1e9, 'GB'], [1e12, 'TB']],
  share: [[0.01, '%']],
  points: [[0.01, 'points']],
};

/** @type {Record<Metric, {label: string, unit: Unit, errorUnit: Unit}>} */
const METRICS = {
  delay: {label: 'Delay', unit: UNITS.time, errorUnit: UNITS.share},
  loss: {label: 'Loss', unit: UNITS.share, errorUnit: UNITS.points},
  goodput: {label: 'Goodput', unit: UNITS.rate, errorUnit: UNITS.share},
  delivered: {label: 'Packets delivered', unit: UNITS.plain, errorUnit: UNITS.share},
  completion: {label: 'Completion time', unit: UNITS.time, errorUnit: UNITS.share},
};

/**
 * The multiple in which a value reads best.
 * @param {number} value @param {Unit} unit
 */
function multipleFor(value, unit) {
  const fitting = unit.filter(([size]) => size <= (Math.abs(value) || 1) * 1.0001);
  return fitting.pop() || unit[0];
}

/**
 * Whole digits are all kept.
 * @param {number} value
 */
function numberText(value, digits = 3) {
  const size = Math.abs(value);
  const notation = size > 0 && size < 1e-4 ? 'e' : 'r';
  const style = size >= 10 ** digits ? ',.0f' : `,.${digits}~${notation}`;
  return /** @type {string} */ (d3.format(style)(value));
}

/** @param {?number} value */
function quantity(value, unit = UNITS.plain) {
  if (value === null) {
    return '–';
  }
  const [size, symbol] = multipleFor(value, unit);
  return `${numberText(value / size)} ${symbol}`.trim();
}

/** @param {number} count @param {string} noun */
function counted(count, noun) {
  return `${quantity(count)} ${noun}${count === 1 ? '' : 's'}`;
}
