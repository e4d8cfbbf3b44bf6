// The view of the memory. Its context and settings live in the page and go with
// each request, so looking changes nothing on the server.
import {$, html, fill, arrowKeys, shortcut, nameOf, count} from './dom.js';
import {call, latest} from './api.js';
import {ranking} from './ranking.js';
import {paths} from './paths.js';
import {startSettings} from './settings.js';

const pageSize = 10, mostFound = 40;
const context = new Map(), settings = {};
let found = [], candidates = [], top = pageSize, hasMore = false, chosen, shown, factLimit;

const search = latest($('found'), async () => {
  const text = $('search').value.trim();
  const ask = match => call(`nodes?${new URLSearchParams({search: text, match, limit: mostFound})}`);
  const pages = await Promise.all(text ? ['whole', 'start', 'part'].map(ask) : [ask('part')]);
  found = [...new Map(pages.flatMap(page => page.nodes).map(node => [node.id, node])).values()];
  $('found-note').textContent = found.length === 0 ? 'Nothing found.' : pages.at(-1).next ? 'There may be more. Type to narrow the list.' : '';
  drawFound();
  $('found').scrollTop = 0;
});

function drawFound() {
  fill($('found'), found.map(node => html('li', {},
    html('button', {class: 'pick', 'data-key': node.id, 'aria-pressed': context.has(node.id), title: 'Put in the context, or take out', click: () => toggle(node)},
      html('span', {class: 'who'}, html('bdi', {class: 'name'}, nameOf(node)), html('bdi', {class: 'about'}, node.about))),
    html('button', {class: 'plain', 'aria-label': `Facts of ${nameOf(node)}`, click: () => showNode(node)}, 'facts'))), $('search'));
}

function toggle(node) {
  if (!context.delete(node.id)) context.set(node.id, {...node, strength: 1});
  contextChanged();
}

function contextChanged() {
  fill($('context'), [...context.values()].map(node => html('li', {},
    html('span', {class: 'who'}, html('bdi', {class: 'name', title: node.name}, nameOf(node)), html('bdi', {class: 'about'}, node.about)),
    html('input', {type: 'number', min: 0, max: 1000, step: 0.5, value: node.strength, title: 'Strength', 'aria-label': `Strength of ${nameOf(node)}`, input: event => {
      node.strength = event.target.value === '' ? 1 : Number(event.target.value);
      explain();
    }}),
    html('button', {class: 'plain', 'aria-label': `Take ${nameOf(node)} out of the context`, click: () => toggle(node)}, '✕'))), $('search'));
  $('context-note').hidden = context.size > 0;
  drawFound();
  readNode();
  explain();
}

const explain = latest($('candidates'), async () => {
  const text = $('cue').value.trim();
  let note = 'Type ATTR=VALUE, or press a value among a node’s facts, to rank the nodes that match. Nothing here records an access.', failed = false;
  candidates = [];
  hasMore = false;
  try {
    if (text) {
      const sources = [...context.values()].map(node => ({node: node.id, strength: node.strength}));
      const answer = await call('explain', {text, context: sources, settings, top});
      candidates = answer.results;
      hasMore = answer.next > 0 && top < 1000;
      note = answer.notes?.join('; ') ?? (candidates.length === 0 ? 'No node matches.' : '');
    }
  } catch (error) {
    if (!error.code) throw error;
    [note, failed] = [error.message, true];
  }
  $('cue-note').textContent = note;
  $('cue-note').classList.toggle('wrong', failed);
  drawCandidates();
});

function drawCandidates() {
  const current = candidates.some(c => c.id === chosen) ? chosen : candidates[0]?.id;
  fill($('candidates'), [
    ranking(candidates, current, candidate => {
      chosen = candidate.id;
      drawCandidates();
      showNode(candidate);
    }),
    hasMore && html('button', {class: 'plain', 'data-key': 'more', click: () => { top += pageSize; explain(); }}, 'More candidates'),
  ], $('cue'));
  $('paths-panel').hidden = candidates.length === 0 || context.size === 0;
  fill($('paths'), paths(candidates, current));
}

function showNode(node) {
  [shown, factLimit] = [node.id, 30];
  readNode();
}

const written = value => typeof value === 'string' ? `"${value}"` : value.number ?? value.float;

function useAsCue(fact) {
  $('cue').value = `${nameOf({name: fact.attribute})}=${written(fact.value)}`;
  $('cue').dispatchEvent(new Event('input'));
}

function factRow(fact) {
  const other = fact.to ?? fact.from;
  const value = other
    ? html('button', {class: 'plain', title: other.name, click: () => showNode(other)}, nameOf(other))
    : html('button', {class: 'plain', title: 'Use as the cue', click: () => useAsCue(fact)}, html('bdi', {}, written(fact.value)));
  return html('tr', {},
    html('th', {scope: 'row', title: fact.attribute}, fact.from && '← ', nameOf({name: fact.attribute || ' '})),
    html('td', {}, value, other && fact.weight !== 1 && ` (${fact.weight})`, other && html('div', {class: 'about'}, other.about)));
}

const readNode = latest($('node'), async () => {
  if (!shown) return;
  const id = shown, node = await call(`node?id=${id}&limit=${factLimit}`).catch(error => {
    shown = undefined;
    $('node-panel').hidden = true;
    throw error;
  });
  $('node-panel').hidden = false;
  fill($('node-title'), html('bdi', {title: node.name}, nameOf(node)));
  fill($('node'), [
    html('p', {class: 'row hint'}, `Accesses: ${node.accesses}`,
      html('button', {class: 'plain', 'data-key': `toggle ${id}`, click: () => toggle(node)}, context.has(id) ? 'Take out of the context' : 'Put in the context')),
    html('table', {}, node.facts.map(factRow)),
    node.next > 0 && factLimit < 1000 && html('button', {class: 'plain', 'data-key': 'more', click: () => { factLimit = Math.min(1000, 3 * factLimit); readNode(); }}, 'More facts'),
    node.next > 0 && factLimit === 1000 && html('p', {class: 'hint'}, `Only the first ${count(factLimit, 'fact')} are shown.`),
  ], $('node-title'));
});

// setContext replaces the context with nodes that have a strength.
export function setContext(nodes) {
  context.clear();
  for (const node of nodes) context.set(node.id, {...node});
  contextChanged();
  search();
}

// refreshMemory reads again what an agent may have changed.
export const refreshMemory = () => setContext([...context.values()]);

export async function startMemory() {
  $('search').oninput = search;
  $('cue').oninput = () => {
    [top, chosen] = [pageSize, undefined];
    explain();
  };
  $('clear-context').onclick = () => setContext([]);
  arrowKeys('.pick', $('search'), $('found'));
  arrowKeys('button', $('cue'), $('candidates'));
  shortcut('/', $('memory'), () => $('search').focus());
  await Promise.all([startSettings(settings, explain), search(), explain()]);
}
