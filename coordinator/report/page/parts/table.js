// Tables that sort by any column, and start with their first rows.

const ROWS_AT_FIRST = 10;

/**
 * A column with a unit holds numbers.
 * @template Row
 * @typedef {[title: string, value: (row: Row) => string|number|null,
 *   unit?: Unit|((row: Row) => Unit)]} Column
 */

/**
 * @template Row
 * @param {Row} row
 * @param {Column<Row>} column
 */
function tableCell(row, [, valueOf, unit]) {
  const value = valueOf(row);
  if (!unit || typeof value === 'string') {
    return element('td', unit ? {class: 'number'} : {}, String(value));
  }
  return element('td', {class: 'number', title: value === null ? '' : String(value)},
    quantity(value, typeof unit === 'function' ? unit(row) : unit));
}

/** @param {string|number|null} a @param {string|number|null} b */
function compareCells(a, b) {
  return typeof a === 'number' && typeof b === 'number' ? a - b :
    String(a || '').localeCompare(String(b || ''), 'en', {numeric: true});
}

/**
 * @template Row
 * @param {string} id
 * @param {string} caption
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 */
function table(id, caption, rows, columns) {
  const sorted = [...rows];
  const body = element('tbody', {});
  let limit = ROWS_AT_FIRST;
  const fill = () => body.replaceChildren(...sorted.slice(0, limit).map(row =>
    element('tr', {}, ...columns.map(column => tableCell(row, column)))));

  const heads = columns.map(([title, valueOf, unit]) => {
    const head = element('th', unit ? {class: 'number'} : {}, button(title, () => {
      const order = head.getAttribute('aria-sort') === 'descending' ? 'ascending' : 'descending';
      heads.forEach(other => other.removeAttribute('aria-sort'));
      head.setAttribute('aria-sort', order);
      const sign = order === 'ascending' ? 1 : -1;
      sorted.sort((a, b) => sign * compareCells(valueOf(a), valueOf(b)));
      fill();
    }));
    return head;
  });
  const more = button(`Show ${counted(rows.length, 'row')}`, () => {
    limit = Infinity;
    more.remove();
    fill();
  });
  fill();
  return rows.length > 0 && element('div', {id, class: 'table'},
    element('table', {}, element('caption', {}, caption),
      element('thead', {}, element('tr', {}, ...heads)), body),
    rows.length > limit && more);
}
