import { lineChart } from './chart.js';
import { h, patch } from './dom.js';
import { duration, rate } from './format.js';
import { segmented } from './forms.js';
import { card, failure } from './widgets.js';

const KIND_LABELS = { search: 'Search', read: 'Read', write: 'Write' };

/** The charts of rates and latency, for the cluster or one node. */
export function trafficCharts({ cluster, signal }) {
  let kind = 'search';
  const rates = lineChart({ label: 'Commands per second', format: rate, least: 4, idle: 'Waiting for two readings…' });
  const latency = lineChart({ label: 'Latency', format: duration, least: 0.001, idle: 'No such commands lately' });
  const nodeChoice = h('select', { 'aria-label': 'Node that the charts show', onchange: draw });
  const problem = h('div');
  const kindChoice = segmented('Kind of command', 'kind', KIND_LABELS, (chosen) => {
    kind = chosen;
    draw();
  });

  function draw() {
    const { traffic, trafficError, nodes = [] } = cluster;
    const option = ({ name }) => h('option', { key: name, value: name }, name);
    patch(nodeChoice, h('option', { value: '' }, 'All nodes'), nodes.map(option));
    patch(problem, trafficError?.status > 0 && failure(trafficError));
    const node = nodeChoice.value;
    rates.draw([
      ...Object.entries(KIND_LABELS).map(([of, label]) => ({ label, tone: of, points: traffic.rates([of], node) })),
      { label: 'Errors', tone: 'errors', points: traffic.errorRates(node) },
    ]);
    latency.draw([
      { label: 'Median', tone: kind, points: traffic.latencies(kind, 0.5, node) },
      { label: '99th percentile', tone: 'tail', points: traffic.latencies(kind, 0.99, node) },
    ]);
  }

  cluster.watch(signal, draw);
  return h(
    'div.columns',
    card('Commands per second', nodeChoice, problem, rates.element),
    card('Latency', kindChoice, latency.element),
  );
}
