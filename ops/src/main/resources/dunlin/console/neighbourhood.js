// The picture of an element among its neighbours in the graph. Each has a spoke: its dot is nearer the centre the
// higher its score, and its label is at the rim, where each gets a line of its own so that none overlap.

import { h, patch, svg } from './dom.js';
import { plural, score } from './format.js';
import { encodeName, nameText } from './names.js';

export const MOST_DRAWN = 32;

const WIDTH = 600;
const RIM = 150;
const NEAREST = 0.42 * RIM;
const FARTHEST = 0.92 * RIM;
const LABEL_LENGTH = 20;

/**
 * @param neighbours `{id, score, links}`, best first
 * @param total how many the element has, drawn or not
 */
export function neighbourhood(centre, neighbours, total, open) {
  const nodes = place(neighbours);
  const scale = total > 1 ? `, scoring ${score(neighbours[0].score)} to ${score(neighbours.at(-1).score)}` : '';
  const summary = `${total > nodes.length ? `The closest ${nodes.length} of ` : ''}${plural(total, 'link')}${scale}`;

  /** Brings out one neighbour, or none. */
  const highlight = (node) => (event) => {
    const figure = event.currentTarget.closest('figure');
    for (const edge of figure.querySelectorAll('.edge')) {
      edge.classList.toggle('lit', edge.dataset.ends.split(' ').includes(String(node?.index)));
    }
    patch(figure.querySelector('.reading'), node ? `${nameText(node.id)} scores ${score(node.score)}` : summary);
  };

  const drawNode = (node) =>
    svg(
      'g.neighbour',
      {
        key: node.key,
        role: 'button',
        tabindex: -1,
        'aria-label': `${nameText(node.id)}, score ${score(node.score)}`,
        onclick: () => open(node.id),
        onkeydown: (event) => (event.key === 'Enter' || event.key === ' ') && (event.preventDefault(), open(node.id)),
        onpointerenter: highlight(node),
        onfocus: highlight(node),
        onpointerleave: highlight(null),
        onblur: highlight(null),
      },
      svg('path.reach', { d: `M${node.dot}L${node.rim}` }),
      svg('path.leader', { d: `M${node.dot}L${node.rim}` }),
      svg('circle', { cx: node.dot[0], cy: node.dot[1], r: 4.5 }),
      svg(
        'text',
        { x: node.rim[0] + 6 * node.side, y: node.rim[1], 'text-anchor': node.side > 0 ? 'start' : 'end' },
        shortened(nameText(node.id)),
      ),
    );

  const edges = nodes.flatMap((a) =>
    nodes
      .filter((b) => a.index < b.index && areLinked(a, b))
      .map((b) => svg('path.edge', { d: `M${a.dot}L${b.dot}`, 'data-ends': `${a.index} ${b.index}` })),
  );
  const label = `${nameText(centre)}, with ${plural(total, 'link')}. The arrow keys go through them, and Enter opens one.`;
  return h(
    'figure.neighbourhood',
    { key: 'picture' },
    svg(
      'svg',
      { viewBox: [-WIDTH / 2, -RIM - 10, WIDTH, 2 * RIM + 20], role: 'group', 'aria-label': 'Neighbourhood', onkeydown: step },
      [NEAREST, FARTHEST].map((r) => svg('circle.ring', { r })),
      svg('g', edges),
      svg('g', nodes.map((node) => svg('path.edge.spoke', { d: `M0 0L${node.dot}`, 'data-ends': node.index }))),
      svg('circle.centre', { key: 'centre', r: 9, tabindex: 0, role: 'img', 'aria-label': label }),
      nodes.map(drawNode),
    ),
    h(
      'figcaption',
      h('div.reading', summary),
      h('div.detail', 'Nearer the centre is more alike. Faint lines join neighbours that link to each other.'),
    ),
  );
}

/** The picture is one stop for Tab, and the arrow keys go round it. */
function step(event) {
  const stops = [...event.currentTarget.querySelectorAll('[tabindex]')];
  const at = stops.indexOf(event.target);
  const to = { ArrowRight: at + 1, ArrowDown: at + 1, ArrowLeft: at - 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
  if (to !== undefined && !event.altKey) {
    event.preventDefault();
    stops.at(to % stops.length).focus();
  }
}

const areLinked = (a, b) => a.linked.has(b.key) || b.linked.has(a.key);

/** Clockwise from the top. */
function place(neighbours) {
  const best = neighbours[0].score;
  const spread = best - neighbours.at(-1).score;
  const onRight = Math.ceil(neighbours.length / 2);
  return chain(neighbours).map((node, index) => {
    const side = index < onRight ? 1 : -1;
    const [row, rows] = side > 0 ? [index, onRight] : [index - onRight, neighbours.length - onRight];
    const y = side * ((2 * row + 1) / rows - 1);
    const at = (radius) => [side * Math.sqrt(1 - y * y), y].map((unit) => Math.round(10 * unit * radius) / 10);
    const remoteness = spread > 0 ? (best - node.score) / spread : 0.5;
    return { ...node, index, side, dot: at(NEAREST + remoteness * (FARTHEST - NEAREST)), rim: at(RIM) };
  });
}

/** Follows each neighbour with the one that has the most links in common with it, so that groups stay together. */
function chain(neighbours) {
  const left = neighbours.map(({ id, score: closeness, links }) => ({
    id,
    score: closeness,
    key: encodeName(id),
    linked: new Set([id, ...links.map((link) => link.id)].map(encodeName)),
  }));
  const ordered = [left.shift()];
  while (left.length > 0) {
    const shared = left.map(({ linked }) => [...linked].filter((key) => ordered.at(-1).linked.has(key)).length);
    ordered.push(...left.splice(shared.indexOf(Math.max(...shared)), 1));
  }
  return ordered;
}

/** Keeps both ends, since names often differ only in a last number. */
function shortened(text) {
  const characters = [...text];
  if (characters.length <= LABEL_LENGTH) {
    return text;
  }
  return `${characters.slice(0, LABEL_LENGTH - 5).join('')}…${characters.slice(-4).join('')}`;
}
