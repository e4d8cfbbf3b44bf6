// Elements are only ever built here, and strings only become text nodes. No
// stored text can turn into markup.

export const $ = id => document.getElementById(id);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (name === 'style') Object.assign(element.style, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = children => children.flat(Infinity).filter(child => child || child === 0);

export const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// fill replaces an element's children. If one of them had the keyboard, it goes
// to the new child with the same data-key, or else to the fallback.
export function fill(parent, children, fallback) {
  const focused = parent.contains(document.activeElement) && document.activeElement !== parent;
  const key = document.activeElement?.dataset.key;
  parent.replaceChildren(...present([children]));
  if (!focused) return;
  ([...parent.querySelectorAll('[data-key]')].find(child => child.dataset.key === key) ?? fallback)?.focus();
}

// arrowKeys moves the keyboard up and down among the controls of some elements.
export function arrowKeys(selector, ...parents) {
  for (const parent of parents) {
    parent.addEventListener('keydown', event => {
      const move = {ArrowDown: 1, ArrowUp: -1}[event.key];
      if (!move) return;
      const stops = parents.flatMap(p => p.matches('input') ? [p] : [...p.querySelectorAll(selector)]);
      stops[stops.indexOf(document.activeElement) + move]?.focus();
      event.preventDefault();
    });
  }
}

// shortcut runs an action when a key is pressed outside a field, while a view shows.
export function shortcut(key, view, action) {
  document.addEventListener('keydown', event => {
    if (event.key !== key || view.hidden || event.ctrlKey || event.metaKey || event.altKey || event.target.matches('input, select')) return;
    event.preventDefault();
    action();
  });
}

// nameOf is a node's name without the namespace of an IRI.
export const nameOf = node => node.name.replace(/^\w+:\/\/.*[#/](?=.)/, '') || `@${node.id}`;

// number writes x with enough decimals to show differences of the given size.
export function number(x, size = Math.abs(x)) {
  if (x === 0) return '0';
  const decimals = size > 0 && size < 0.01 ? 5 : 3;
  return (Math.abs(x) < 10 ** -decimals || Math.abs(x) >= 1e5 ? x.toExponential(1) : x.toFixed(decimals)).replaceAll('-', '−');
}

export const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;
