// The view of an agent: evoke run --inspect.
import {$, html, fill, arrowKeys, shortcut, nameOf, number, count} from './dom.js';
import {call, latest, showProblem} from './api.js';
import {ranking} from './ranking.js';
import {paths} from './paths.js';
import {setContext} from './memory.js';

const steps = [
  ['step', 's', {unit: 'decision'}],
  ['step-phase', 'p', {unit: 'phase'}],
  ['step-retrieval', 'r', {unit: 'retrieval'}],
  ['step-many', undefined, {unit: 'decision', count: 100}],
];
let agent, picked, queue = Promise.resolve();

const isOver = () => agent.stop === 'halted' || Boolean(agent.failure);

// Steps wait their turn, so that none is lost and they are drawn in order.
function step(request) {
  queue = queue.then(() => isOver() || call('agent/step', request).then(draw)).catch(showProblem);
}

function draw(next) {
  [agent, picked] = [next, next.retrievals[0]?.number];
  const situation = agent.failure ?? {running: `next: ${agent.phase}`, idle: 'idle, with nothing left to do'}[agent.stop] ?? agent.outcome ?? agent.stop;
  fill($('position'), [html('b', {}, `Decision ${agent.decisions}`), ` · ${situation}`]);
  $('position').classList.toggle('wrong', Boolean(agent.failure));
  for (const [id] of steps) $(id).setAttribute('aria-disabled', isOver());
  fill($('stack'), agent.states.map(stateItem));
  fill($('output'), agent.output || html('span', {class: 'about'}, 'Nothing written yet.'));
  $('output').scrollTop = $('output').scrollHeight;
  return Promise.all([readElements(), readRetrieval()]);
}

const stateItem = state => html('li', {},
  html('b', {}, state.id), ' ', html('span', {class: 'about'}, state.impasse ?? 'top state'),
  html('ul', {}, state.operators.length === 0 && html('li', {class: 'about'}, 'no operator proposed'),
    state.operators.map(o => html('li', {class: o.selected ? 'selected' : ''},
      o.id, ' ', html('bdi', {}, html('b', {}, o.name)), ' ', html('span', {class: 'about'}, o.selected ? 'selected' : `proposed, ${o.verdict}`),
      html('div', {class: 'about'}, o.preferences.join(', '))))));

function elementLine(e) {
  // A string that reads as a number or an identifier is put between bars, as in Soar.
  const value = e.kind === 'string' && /^$|\s|^[A-Z]?[-+.\d]+$/.test(e.value) ? `|${e.value}|` : e.value;
  return html('div', {class: e.fresh ? 'fresh' : '', title: e.rule && `Made by ${e.rule}`},
    html('bdi', {class: 'attribute'}, `^${e.attribute}`), ' ', html('bdi', {}, value), e.proposal && ' +',
    e.node && html('bdi', {class: 'attribute'}, ` (${e.node})`), e.activation !== undefined && ` [${number(e.activation)}]`);
}

const readElements = latest($('elements'), async () => {
  const page = await call(`agent/elements?${new URLSearchParams({search: $('filter').value.trim(), limit: 1000})}`);
  const objects = new Map(page.elements.map(e => [e.id, []]));
  for (const e of page.elements) objects.get(e.id).push(e);
  fill($('elements'), [...objects].map(([id, elements]) => html('div', {class: 'object'}, html('b', {}, id), html('div', {}, elements.map(elementLine)))));
  $('elements-note').textContent = `${count(page.total, 'element')}${page.next ? ', of which these are the first 1,000' : ''}. Those of the last step are marked.`;
});

function retrievalItem(r) {
  const pick = () => {
    picked = r.number;
    readRetrieval();
  };
  return html('li', {}, html('button', {class: 'pick', 'data-key': r.number, 'aria-pressed': r.number === picked, click: pick},
    html('span', {class: 'about'}, `decision ${r.decision}`),
    html('span', {class: 'who'}, html('bdi', {}, r.query ? r.cue : 'a known node', ' → ', html('b', {}, r.answer ? nameOf(r.answer) : 'no match')))));
}

const readRetrieval = latest($('retrieval'), async () => {
  fill($('retrievals'), picked ? agent.retrievals.map(retrievalItem) : html('li', {class: 'hint'}, 'None yet.'), $('step'));
  const candidates = picked ? (await call(`agent/retrieval?number=${picked}`)).results : [];
  const choose = chosen => {
    fill($('retrieval'), ranking(candidates, chosen?.id, choose), $('step'));
    fill($('retrieval-paths'), chosen && paths(candidates, chosen.id));
    $('retrieval-paths').hidden = !chosen;
  };
  choose(candidates[0]);
});

// startAgent draws the agent; showMemory switches to the other view.
export async function startAgent(showMemory) {
  for (const [id, key, request] of steps) {
    $(id).onclick = () => step(request);
    if (key) shortcut(key, $('agent'), () => step(request));
  }
  $('filter').oninput = readElements;
  $('explore').onclick = () => {
    setContext(agent.context.map(node => ({...node, strength: 1})));
    showMemory();
  };
  arrowKeys('button', $('retrievals'), $('retrieval'));
  await draw(await call('agent'));
}
