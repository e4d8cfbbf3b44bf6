import {$, count} from './dom.js';
import {call, showProblem} from './api.js';
import {startMemory, refreshMemory} from './memory.js';
import {startAgent} from './agent.js';

function show(view) {
  for (const name of ['agent', 'memory']) {
    $(name).hidden = name !== view;
    $(`show-${name}`).setAttribute('aria-pressed', name === view);
  }
  $(view === 'agent' ? 'step' : 'search').focus();
}

async function start() {
  const stats = await call('stats');
  document.title = `${stats.title} · Evoke`;
  $('stats').textContent = [stats.title, count(stats.nodes, 'node'), count(stats.links, 'link')].filter(Boolean).join(' · ');
  $('login').hidden = true;
  await startMemory();
  if (stats.agent) await startAgent(() => show('memory'));
  $('views').hidden = !stats.agent;
  show(stats.agent ? 'agent' : 'memory');
}

function failedToStart(error) {
  const locked = error.code === 'unauthorized';
  $('login').hidden = !locked;
  if (locked) $('token').focus();
  showProblem(locked ? sessionStorage.getItem('token') && new Error('That is not the token.') : error);
}

$('show-agent').onclick = () => show('agent');
$('show-memory').onclick = () => {
  refreshMemory();
  show('memory');
};
$('login').onsubmit = event => {
  event.preventDefault();
  // A header cannot carry other characters, and no token has them.
  sessionStorage.setItem('token', $('token').value.trim().replace(/[^!-~]/g, '?'));
  start().catch(failedToStart);
};

start().catch(failedToStart);
