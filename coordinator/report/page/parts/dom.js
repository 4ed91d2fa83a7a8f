// Elements and controls. Text always goes in as text, never as markup.

/** @typedef {Node|string|null|undefined|false} Child */

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, value);
  }
  made.append(...children.flatMap(child => child ? [child] : []));
  return made;
}

/** @param {string} id @param {string} title @param {...Child} children */
function section(id, title, ...children) {
  return element('section', {id}, element('h2', {}, title), ...children);
}

/** @param {...Child} children */
function note(...children) {
  return element('p', {class: 'note'}, ...children);
}

/** @param {string} label @param {() => void} act */
function button(label, act) {
  const made = element('button', {type: 'button'}, label);
  made.addEventListener('click', act);
  return made;
}

/** @typedef {{label: string, options: string[], first?: number}} Choice */

/**
 * Menus, and under them what `draw` makes of the chosen positions.
 * @param {Choice[]} choices
 * @param {(...positions: number[]) => Child} draw
 */
function withChoices(choices, draw) {
  const menus = choices.map(({label, options, first = 0}) => {
    const menu = document.createElement('select');
    menu.name = label;
    options.forEach(option => menu.add(new Option(option)));
    menu.selectedIndex = first;
    return menu;
  });
  const controls = element('div', {class: 'controls'},
    ...menus.map(menu => menu.length > 1 && element('label', {}, menu.name, menu)));
  const view = element('div', {});
  const redraw = () => view.replaceChildren(draw(...menus.map(menu => menu.selectedIndex)) || '');
  controls.addEventListener('change', redraw);
  redraw();
  return element('div', {}, controls, view);
}
