import {$} from './dom.js';

// Stored numbers are kept as their text, since JavaScript would show 1.0 as 1,
// and round a large integer.
const exactValues = (key, value, context) =>
  key === 'value' && typeof value === 'number' ? {number: context?.source ?? String(value)} : value;

// call makes a request, and throws an Error with the API's code if it fails.
export async function call(path, body) {
  const token = sessionStorage.getItem('token');
  const headers = token ? {Authorization: `Bearer ${token}`} : {};
  let response;
  try {
    response = await fetch(`v1/${path}`, body ? {method: 'POST', headers, body: JSON.stringify(body)} : {headers});
  } catch {
    throw new Error('The server cannot be reached. Is it still running?');
  }
  const result = JSON.parse(await response.text(), exactValues);
  if (!response.ok) throw Object.assign(new Error(result.error.message), {code: result.error.code});
  showProblem();
  return result;
}

export function showProblem(error) {
  $('problem').hidden = !error;
  $('problem').textContent = error?.message ?? '';
}

// latest wraps a refresh so that one runs at a time. Changes that come meanwhile
// cause one more, so the page ends on the newest state without flooding the server.
export function latest(region, refresh) {
  let running = false, wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    region.setAttribute('aria-busy', true);
    while (wanted) {
      wanted = false;
      await refresh().catch(showProblem);
    }
    region.setAttribute('aria-busy', false);
    running = false;
  };
}
