import { h } from './dom.js';
import { toast } from './toast.js';
import { button } from './widgets.js';

/** How to add a first set, with commands for this node, this database and its need for a key. */
export function firstSet({ db, access, node: { respPort, launcher } }) {
  const node = new URL('..', location.href).href.replace(/\/$/, '');
  const redisFlags = [
    !['127.0.0.1', 'localhost'].includes(location.hostname) && `-h ${location.hostname}`,
    respPort !== 6379 && `-p ${respPort}`,
    location.protocol === 'https:' && '--tls',
    db && `-n ${db}`,
  ];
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
      `On the node’s RESP port, ${respPort}.`,
      [access.keyed && 'REDISCLI_AUTH="$DUNLIN_API_KEY"', 'redis-cli', ...redisFlags, 'VADD birds VALUES 3 0 1 0 ruff'].filter(Boolean).join(' '),
    ],
    [
      'From a file',
      'In the folder where Dunlin is installed. In place of -, give your own Parquet, JSON, CSV or NumPy file.',
      lines(`echo '{"id": "knot", "vector": [0.9, 0.3, 0]}' |`, `${launcher} import birds - --url ${node}${db ? ` --db ${db}` : ''}`),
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
