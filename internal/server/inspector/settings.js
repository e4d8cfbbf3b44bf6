import {$, html, fill} from './dom.js';
import {call} from './api.js';

const common = ['activation', 'decay', 'spreading', 'spreading.direction', 'spreading.limit', 'spreading.depth', 'spreading.decay', 'spreading.combine', 'spreading.gain'];

function control({key, kind, value, choices}, set) {
  const shared = {id: `setting-${key}`, autocomplete: 'off'};
  if (kind === 'switch') {
    return html('input', {...shared, type: 'checkbox', checked: value === 'true' ? '' : undefined, change: e => set(String(e.target.checked))});
  }
  if (kind === 'choice') {
    return html('select', {...shared, change: e => set(e.target.value)},
      choices.map(choice => html('option', {selected: choice === value ? '' : undefined}, choice)));
  }
  // A field that is emptied on the way to a new number counts as unchanged.
  const isNumber = kind === 'number' || kind === 'whole';
  return html('input', {...shared, value, placeholder: value, input: e => set(isNumber && e.target.value === '' ? value : e.target.value)});
}

// startSettings shows a control for each setting. It keeps in changes those that
// differ from the server's, and calls changed after each edit.
export async function startSettings(changes, changed) {
  const {settings} = await call('settings');
  const row = setting => html('label', {title: setting.about}, html('span', {}, setting.key), control(setting, value => {
    if (value === setting.value) delete changes[setting.key];
    else changes[setting.key] = value;
    changed();
  }));
  const draw = () => {
    fill($('settings'), settings.filter(s => common.includes(s.key)).map(row));
    fill($('more-settings'), settings.filter(s => !common.includes(s.key)).map(row));
  };
  $('reset-settings').onclick = () => {
    for (const key of Object.keys(changes)) delete changes[key];
    draw();
    changed();
  };
  draw();
}
