// Candidates as bars: base level, then what the context adds or takes away.
import {html, nameOf, number} from './dom.js';

// scaleOf maps an activation to a percentage. Base levels are logarithms, so 0 is
// no natural origin: bars start a little below the least value.
function scaleOf(candidates) {
  const values = candidates.flatMap(c => [c.base_level, c.bias]);
  const low = Math.min(...values), high = Math.max(...values);
  const origin = low - (high - low || 1) / 3;
  return {origin, high, show: x => number(x, high - low), at: x => 100 * (x - origin) / (high - origin)};
}

// Under a gain or a logarithm, that is not the spread itself.
const addedBySpread = c => c.spread && c.bias - c.base_level - (c.noise ?? 0) - (c.mismatch ?? 0);

function bar(candidate, scale) {
  const base = scale.at(candidate.base_level), bias = scale.at(candidate.bias);
  return html('span', {class: 'bar', 'aria-hidden': true},
    html('span', {class: 'base', style: {width: `${Math.min(base, bias)}%`}}),
    bias !== base && html('span', {class: bias > base ? 'spread' : 'loss', style: {width: `${Math.abs(bias - base)}%`}}));
}

// ranking draws candidates; choose is called with the one that is pressed.
export function ranking(candidates, chosen, choose) {
  if (candidates.length === 0) return [];
  const scale = scaleOf(candidates);
  const row = c => html('li', {},
    html('button', {class: 'candidate', 'data-key': c.id, 'aria-pressed': c.id === chosen, click: () => choose(c)},
      html('span', {class: 'who'}, html('bdi', {class: 'name', title: c.name}, nameOf(c)), html('bdi', {class: 'about', title: c.about}, c.about)),
      bar(c, scale),
      ...[['base level', c.base_level], ['spread adds', addedBySpread(c)], ['bias', c.bias]].map(([what, x]) =>
        html('span', {class: 'figure'}, html('span', {class: 'unseen'}, ` ${what} `), scale.show(x)))));
  return [
    html('div', {class: 'candidate heading', 'aria-hidden': true},
      html('span', {class: 'who'}, 'candidate'),
      html('span', {class: 'axis'}, html('span', {}, scale.show(scale.origin)), html('span', {}, scale.show(scale.high))),
      html('span', {class: 'figure key-base'}, 'base'), html('span', {class: 'figure key-spread'}, 'spread'), html('span', {class: 'figure'}, 'bias')),
    html('ol', {class: 'list', 'aria-label': 'Candidates, best first'}, candidates.map(row)),
  ];
}
