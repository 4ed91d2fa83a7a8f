// Scales and their ticks.

/**
 * An axis spans its `values`, and zero too unless it is `log` or `floating`. An `exact` one is not
 * widened to round numbers. One with `names` has a place for each, numbered from 0.
 * @typedef {{label: string, values?: (?number)[], unit?: Unit, log?: boolean, floating?: boolean,
 *   exact?: boolean, whole?: boolean, names?: string[]}} AxisSpec
 * @typedef {{scale: D3Scale, ticks: number[], text: (tick: number) => string, title: string}} Axis
 */

/** @param {(?number)[]} values @returns {number[]} */
function present(values) {
  return values.flatMap(value => value === null ? [] : [value]);
}

/**
 * Whether values span so much that only a log axis shows them all.
 * @param {(?number)[]} values
 */
function spansDecades(values) {
  const [least, most] = d3.extent(present(values));
  return least > 0 && most > 50 * least;
}

/** @param {AxisSpec} spec @param {number} room  How many ticks fit. @returns {Axis} */
function makeAxis(spec, room) {
  if (spec.names) {
    return namedAxis(spec.label, spec.names, room);
  }
  return spec.log ? logAxis(spec, room) : linearAxis(spec, room);
}

/** @param {string} title @param {string[]} names @param {number} room @returns {Axis} */
function namedAxis(title, names, room) {
  return {
    scale: d3.scaleLinear().domain([-0.5, names.length - 0.5]),
    ticks: d3.range(0, names.length, Math.ceil(names.length / room)),
    text: tick => shortened(names[tick], 26),
    title,
  };
}

/** @param {AxisSpec} spec @param {number} room @returns {Axis} */
function logAxis({label, values = [], unit = UNITS.plain}, room) {
  const [least = 1, most = 1] = d3.extent(present(values).filter(value => value > 0));
  const [low, high] = [least / 1.3, most * 1.3];
  const powers = d3.range(Math.floor(Math.log10(low)), Math.log10(high) + 1);
  const ticksAt = (/** @type {number[]} */ digits) =>
    d3.cross(powers, digits, (/** @type {number} */ power, /** @type {number} */ digit) =>
      Number(`${digit}e${power}`)).filter((/** @type {number} */ at) => at >= low && at <= high);
  const sparse = ticksAt([1]);
  const step = Math.ceil(sparse.length / room);
  const fitting = [ticksAt([1, 1.5, 2, 3, 5, 7]), ticksAt([1, 2, 5])]
    .find(ticks => ticks.length <= room);
  return {
    scale: d3.scaleLog().domain([low, high]).clamp(true),
    ticks: fitting || d3.permute(sparse, d3.range(0, sparse.length, step)),
    text: tick => quantity(tick, unit),
    title: label,
  };
}

/** @param {AxisSpec} spec @param {number} room @returns {Axis} */
function linearAxis({label, values = [], unit = UNITS.plain, floating, exact, whole}, room) {
  let [low = 0, high = 0] = d3.extent(present(floating ? values : [0, ...values]));
  if (floating) {
    const margin = 0.04 * (high - low || Math.abs(high));
    [low, high] = [low < 0 ? low - margin : Math.max(0, low - margin), high + margin];
  }
  if (low === high) {
    high = multipleFor(0, unit)[0];
  }
  const scale = d3.scaleLinear().domain([low, high]);
  if (!exact) {
    scale.nice(room);
  }
  const [size, symbol] = multipleFor(Math.max(-low, high) / 2, unit);
  return {
    scale,
    ticks: scale.ticks(room).filter((/** @type {number} */ at) => !whole || Number.isInteger(at)),
    text: tick => numberText(tick / size, 8),
    title: symbol ? `${label} (${symbol})` : label,
  };
}

/** @param {D3Selection} group @param {Axis} axis @param {'axisLeft'|'axisBottom'} side */
function drawAxis(group, axis, side) {
  group.call(d3[side](axis.scale).tickValues(axis.ticks).tickFormat(axis.text)
    .tickSizeInner(4).tickSizeOuter(0));
  group.attr('font-size', null).attr('font-family', null);
  group.selectAll('text').attr('fill', COLOURS.ink);
  group.selectAll('path, line').attr('stroke', COLOURS.ink);
}
