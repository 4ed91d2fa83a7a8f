// A pair of axes, and the marks that go between them.

/** The widths at which one, two or three figures fill a row. */
const WIDTHS = {whole: 1040, half: 508, third: 330};

/** @typedef {{x: number, y: ?number, details?: string[]}} Point  No `y` is a gap. */

class Plot {
  /** @param {{x: AxisSpec, y: AxisSpec, legend?: Look[], width?: number, height?: number}} spec */
  constructor({x, y, legend = [], width = WIDTHS.half, height = 300}) {
    this.svg = newDrawing(width, height);
    const up = makeAxis(y, y.names ? y.names.length : Math.floor(height / 50));
    const left = (up.title ? 32 : 12) + Math.max(0, ...up.ticks.map(at => textWidth(up.text(at))));
    const right = width - 18;
    const top = 10 + drawLegend(this.svg, legend, y.names ? 8 : left, width);
    const bottom = height - 44;
    const across = this.fittingAxis(x, right - left);
    this.x = across.scale.range([left, right]);
    this.y = up.scale.range(y.names ? [top, bottom] : [bottom, top]);

    const grid = y.names ? across.ticks.map(at => `M${this.x(at)},${top}V${bottom}`) :
      up.ticks.map(at => `M${left},${this.y(at)}H${right}`);
    this.svg.append('path').attr('d', grid.join('')).attr('stroke', COLOURS.grid);
    this.marks = this.svg.append('svg').attr('class', 'marks');
    const [frameWidth, frameHeight] = [right - left + 12, bottom - top + 12];
    this.marks.attr('x', left - 6).attr('y', top - 6).attr('width', frameWidth)
      .attr('height', frameHeight)
      .attr('viewBox', [left - 6, top - 6, frameWidth, frameHeight].join(' '));
    const place = (/** @type {string} */ name, /** @type {string} */ transform) =>
      this.svg.append('g').attr('class', name).attr('transform', transform);
    drawAxis(place('x-axis', `translate(0,${bottom})`), across, 'axisBottom');
    drawAxis(place('y-axis', `translate(${left},0)`), up, 'axisLeft');
    place('x-title', `translate(${(left + right) / 2},${height - 8})`)
      .append('text').attr('text-anchor', 'middle').text(across.title);
    place('y-title', `translate(14,${(top + bottom) / 2}) rotate(-90)`)
      .append('text').attr('text-anchor', 'middle').text(up.title);

    this.described = d3.quadtree();
    describeOnHover(this.svg, () => {
      const nearest = this.described.find(...d3.mouse(this.svg.node()), 40);
      return nearest ? nearest[2] : [];
    });
  }

  /**
   * The axis with the most ticks whose labels keep apart.
   * @param {AxisSpec} spec @param {number} length
   */
  fittingAxis(spec, length) {
    for (let room = Math.floor(length / (spec.names ? 25 : 55)); ; --room) {
      const axis = makeAxis(spec, Math.max(room, 1));
      const widest = Math.max(0, ...axis.ticks.map(at => textWidth(axis.text(at))));
      if (room <= 2 || axis.ticks.length * (widest + 14) <= length) {
        return axis;
      }
    }
  }

  /**
   * Gives points their tooltips.
   * @param {Point[]} points
   */
  describe(points) {
    for (const {x, y, details} of points) {
      if (y !== null && details) {
        this.described.add([this.x(x), this.y(y), details]);
      }
    }
  }

  /** @param {Point[]} points @param {Look} look */
  line(points, look, curve = d3.curveLinear) {
    const path = d3.line().curve(curve).defined((/** @type {Point} */ at) => at.y !== null)
      .x((/** @type {Point} */ at) => this.x(at.x)).y((/** @type {Point} */ at) => this.y(at.y));
    strokeAs(this.marks.append('path').attr('d', path(points)), look);
    this.describe(points);
  }

  /**
   * A level for each span of x.
   * @param {(Span & Omit<Point, 'x'>)[]} spans @param {Look} look
   */
  steps(spans, look) {
    this.line(spans.flatMap(({start_s, end_s, y}) => [{x: start_s, y}, {x: end_s, y}]), look);
    this.describe(spans.map(span => ({...span, x: (span.start_s + span.end_s) / 2})));
  }

  /** @param {Point[]} points @param {Look} look */
  dots(points, look, radius = 3.5, opacity = 1) {
    const group = this.marks.append('g').attr('fill', look.colour).attr('fill-opacity', opacity);
    if (look.shape === 'ring') {
      strokeAs(group, look);
    }
    for (const {x, y} of points.filter(point => point.y !== null)) {
      group.append('circle').attr('cx', this.x(x)).attr('cy', this.y(y)).attr('r', radius);
    }
    this.describe(points);
  }

  /** @param {number[][]} corners  Each is [x, y]. @param {Look} look */
  area(corners, look) {
    return this.marks.append('polygon').attr('fill', look.colour)
      .attr('points', corners.map(([x, y]) => [this.x(x), this.y(y)]).join(' '));
  }

  /**
   * @param {number[]} across @param {number[]} up @param {Look} look
   * @param {string[]} [details]
   */
  box([x0, x1], [y0, y1], look, details) {
    const shape = this.area([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], look);
    if (details) {
      shape.on('mousemove', () => {
        d3.event.stopPropagation();
        showTooltip(d3.event, details);
      });
    }
  }

  /**
   * A line across the whole plot.
   * @param {number} y @param {Look} look
   */
  level(y, look) {
    this.line(this.x.domain().map((/** @type {number} */ x) => ({x, y})), look);
  }

  /** @param {number} x @param {number} low @param {number} high @param {Look} look */
  whisker(x, low, high, look) {
    const path = `M${this.x(x) - 3},${this.y(low)}h6m-3,0V${this.y(high)}m-3,0h6`;
    strokeAs(this.marks.append('path').attr('d', path), look).attr('stroke-width', 1.1);
  }
}
