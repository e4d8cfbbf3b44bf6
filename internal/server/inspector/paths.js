// The paths from the sources to the candidates, as a graph in layers: sources at
// the top, candidates at the bottom.
import {svg, html, nameOf, number} from './dom.js';

const box = {width: 150, height: 38, gapX: 16, gapY: 36}, mostPaths = 8;

// routesOf lists the strongest paths, those of the chosen candidate first. What
// comes only over a learned association has no path, and is drawn as one link.
function routesOf(candidates, chosen) {
  const routes = candidates.flatMap(c => c.sources.filter(s => s.path || s.learned).map(s => ({
    steps: s.path ?? [{...s, about: ''}, {...c, relation: 'learned'}], spread: s.spread, chosen: c.id === chosen,
  })));
  return routes.sort((a, b) => b.chosen - a.chosen || b.spread - a.spread).slice(0, mostPaths);
}

// Paths share a box where they have the same node at the same distance. That
// keeps the drawing free of cycles, even if the memory is not.
function graphOf(routes) {
  const bottom = Math.max(1, ...routes.map(r => r.steps.length - 1));
  const boxes = new Map(), links = new Map();
  for (const route of routes) {
    let before;
    route.steps.forEach((step, i) => {
      const last = i === route.steps.length - 1, layer = last ? bottom : i, key = `${layer} ${step.id}`;
      if (!boxes.has(key)) boxes.set(key, {step, layer, parents: [], role: last ? 'target' : i === 0 ? 'source' : 'between'});
      const here = boxes.get(key);
      here.key = key;
      here.chosen ||= route.chosen;
      if (before) {
        const name = `${before.key} ${key}`;
        if (!links.has(name)) links.set(name, {from: before, to: here, step, chosen: route.chosen});
        here.parents.push(before);
      }
      before = here;
    });
  }
  return {boxes: [...boxes.values()], links: [...links.values()], bottom};
}

// place puts each box under its parents, or further right if that place is taken,
// by a box or by a link that passes through the layer.
function place({boxes, links, bottom}) {
  for (let layer = 0; layer <= bottom; layer++) {
    const taken = links.filter(l => l.from.layer < layer && l.to.layer > layer).map(l => l.from.column);
    const wish = b => b.parents.reduce((sum, p) => sum + p.column, 0) / (b.parents.length || 1);
    for (const b of boxes.filter(b => b.layer === layer).sort((a, b) => wish(a) - wish(b))) {
      b.column = Math.round(2 * wish(b)) / 2;
      while (taken.some(column => Math.abs(column - b.column) < 1)) b.column += 0.5;
      taken.push(b.column);
      b.x = 2 + b.column * (box.width + box.gapX);
      b.y = 2 + layer * (box.height + box.gapY);
    }
  }
}

function clip(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

const relationOf = step => nameOf({name: step.relation || ' '}) + (step.backward ? ' (back)' : '');

function drawLink({from, to, chosen}) {
  const x1 = from.x + box.width / 2, x2 = to.x + box.width / 2, turn = to.y - box.gapY;
  return svg('path', {
    class: `link ${chosen ? 'chosen' : ''}`,
    d: `M${x1} ${from.y + box.height}V${turn}C${x1} ${turn + 24} ${x2} ${turn + 6} ${x2} ${to.y}m-4 -6l4 6l4 -6`,
  });
}

const drawRelation = ({from, to, step}) =>
  svg('text', {class: 'relation', x: (from.x + to.x + box.width) / 2, y: to.y - box.gapY / 2 + 2}, clip(relationOf(step), 20));

const drawBox = ({step, x, y, role, chosen}) =>
  svg('g', {class: `node ${role} ${chosen ? 'chosen' : ''}`, transform: `translate(${x} ${y})`},
    svg('title', {}, `${step.name}\n${step.about}`),
    svg('rect', {width: box.width, height: box.height, rx: 6}),
    svg('text', {x: box.width / 2, y: step.about ? 16 : 23}, clip(nameOf(step), 20)),
    svg('text', {class: 'about', x: box.width / 2, y: 30}, clip(step.about, 25)));

// paths draws the graph, and lists in words what each source gives the chosen candidate.
export function paths(candidates, chosen) {
  const routes = routesOf(candidates, chosen);
  if (routes.length === 0) return html('p', {class: 'hint'}, 'No activation from the context reaches these candidates.');
  const graph = graphOf(routes);
  place(graph);
  const width = Math.max(...graph.boxes.map(b => b.x)) + box.width + 2, height = graph.bottom * (box.height + box.gapY) + box.height + 4;
  const said = routes.map(r => r.steps.map(nameOf).join(' to ')).join('; ');
  const sources = candidates.find(c => c.id === chosen)?.sources ?? [];
  return [
    svg('svg', {width, height, role: 'img', 'aria-label': said}, graph.links.map(drawLink), graph.links.map(drawRelation), graph.boxes.map(drawBox)),
    html('ul', {class: 'gifts'}, sources.slice(0, mostPaths).map(s =>
      html('li', {}, html('b', {}, number(s.spread)), ' spreads from ', html('bdi', {}, nameOf(s)), s.learned !== 0 && ` (${number(s.learned)} learned)`))),
  ];
}
