import { h } from './dom.js';
import { toast } from './toast.js';
import { button } from './widgets.js';

/** How to add a first set, with commands for this node, this database and its need for a key. */
export function firstSet({ db, access }) {
  const node = new URL('..', location.href).href.replace(/\/$/, '');
  const lines = (...parts) => parts.filter(Boolean).join(' \\\n  ');
  const ways = [
    [
      'Over HTTP',
      'Writing an element creates its set.',
      lines(
        `curl -X PUT '${node}/v1/sets/birds/elements/dunlin${db ? `?db=${db}` : ''}'`,
        access.keyed && '-H "Authorization: Bearer $DUNLIN_API_KEY"',
        `-d '{"vector": [1, 0, 0], "attributes": {"grams": 48}}'`,
      ),
    ],
    [
      'With a Redis client',
      'On the node’s RESP port, 6379 by default.',
      `${access.keyed ? 'REDISCLI_AUTH="$DUNLIN_API_KEY" ' : ''}redis-cli${db ? ` -n ${db}` : ''} VADD birds VALUES 3 1 0 0 dunlin`,
    ],
    [
      'From a file',
      'JSON Lines, CSV, NumPy, fvecs, GloVe or word2vec.',
      `./dunlin import birds embeddings.npy --url ${node}${db ? ` --db ${db}` : ''}`,
    ],
  ];
  return h(
    'section.card.first-set',
    { key: 'first-set', 'aria-label': 'Add a first set' },
    h('h2', `Database ${db} has no sets yet`),
    h('p.muted', 'A set holds vectors of one length, each with a name and optional attributes. Add one, and it appears here.'),
    ways.map(([title, note, command]) =>
      h(
        'div.way',
        h('div', h('h3', title), h('p.detail', note)),
        h('pre', command),
        button('Copy', { class: 'small', 'aria-label': `Copy the command: ${title}`, onclick: copy }),
      ),
    ),
  );
}

async function copy({ currentTarget }) {
  const command = currentTarget.previousElementSibling;
  try {
    await navigator.clipboard.writeText(command.textContent);
    toast('Copied.');
  } catch {
    // Only HTTPS and localhost have a clipboard.
    getSelection().selectAllChildren(command);
    toast('The command is selected, ready to copy.');
  }
}
