import { h, patch } from './dom.js';
import { elementTable } from './element-table.js';
import { duration, plural } from './format.js';
import { beamField, blame, checkbox, entered, field, filterField, form, numberInput, refill, segmented, textInput, valueOf } from './forms.js';
import { Problem } from './http.js';
import { nameText } from './names.js';
import { place } from './place.js';
import { button, empty, failure, region } from './widgets.js';

/** Returns `{element, near}`, where `near(id)` searches around that element. */
export function searchPanel({ db, routes, set }, chosen) {
  const byElement = field('Element', textInput('element', { placeholder: 'The name of an element' }), 'wide');
  const placeholder = `${plural(set.dimensions, 'number')}, or base64 of float32`;
  const byVector = field('Vector', h('textarea.code', { name: 'vector', rows: 2, spellcheck: 'false', placeholder }), 'wide');
  const summary = h('span.muted', { role: 'status' });
  const byText = set.text && field('Keywords', textInput('text', { placeholder: 'Words to rank by' }), 'wide');
  const ways = { element: 'Near an element', vector: 'Near a vector', ...(byText && { text: 'By keyword alone' }) };
  const keywords = byText ? 'Keywords can be added to either, or stand alone.' : 'To search by keyword, rebuild the set and name its text attributes.';
  const body = region(empty('Search this set', `By an element or a vector, and with a filter over attributes if you like. ${keywords}`));
  /** The results, the request behind them, and its last reply. */
  let { results = null, asked, reply } = place().search ?? {};
  let turn = 0;
  /** The last element given to `near`, whose name may not survive being shown as text. */
  let offered;

  const searchForm = form(
    { class: 'fields' },
    search,
    h('div.wide', segmented('Search by', 'by', ways, showTarget)),
    byElement,
    byVector,
    byText,
    filterField(),
    field('Results', numberInput('count', { value: 10, max: 1000, required: true })),
    beamField(),
    checkbox('Exact', 'exact'),
    h(
      'details.wide',
      h('summary', 'More options'),
      h(
        'div.fields',
        field('Group by', textInput('groupBy', { class: 'code', placeholder: '.author' })),
        field('Results per group', numberInput('groupLimit', { placeholder: '1' })),
        field('Diversity', numberInput('diversity', { min: 0, max: 1, step: 'any', placeholder: '0 to 1' })),
        field('Other sets to search too, one on each line', h('textarea', { name: 'sets', rows: 2, spellcheck: 'false' }), 'wide'),
        checkbox('Allow a partial result', 'allowPartial'),
      ),
    ),
    h('div.wide.inline', button('Search', { type: 'submit', class: 'primary' }), summary),
  );

  function showTarget(by) {
    byElement.hidden = by !== 'element';
    byVector.hidden = by !== 'vector';
  }

  function target({ by, element, vector, text }) {
    if (by.value === 'text') {
      if (valueOf(text) === undefined) {
        throw new Problem('Give some keywords.', 400, 'text');
      }
      return {};
    }
    if (by.value === 'vector') {
      return { vector: parseVector(vector.value) };
    }
    if (element.value === '') {
      throw new Problem('Give the name of an element.', 400, 'element');
    }
    return { element: offered !== undefined && element.value === nameText(offered) ? offered : element.value };
  }

  function request(controls) {
    const names = ['filter', 'count', 'groupBy', 'groupLimit', 'diversity', byText && 'text', controls.by.value !== 'text' && 'ef'];
    const options = names.filter(Boolean).map((name) => [name, valueOf(controls[name])]);
    const flags = { exact: controls.exact.checked, allowPartial: controls.allowPartial.checked, withAttributes: true };
    return {
      others: controls.sets.value.split('\n').filter(Boolean),
      fields: { ...target(controls), ...Object.fromEntries(options), ...flags },
    };
  }

  /** @param after the place to go on from, for more results of the last search */
  async function search(controls, after) {
    const mine = ++turn;
    const started = performance.now();
    blame(controls);
    patch(summary, 'Searching…');
    try {
      const query = after ? asked : request(controls);
      const found = await routes.searchWith(query.others, { ...query.fields, ...(after ? { after } : { offset: 0 }) });
      if (mine === turn) {
        [asked, reply] = [query, found];
        results = [...(after ? results : []), ...found.results];
        place().search = { results, asked, reply, entered: entered(controls) };
        patch(summary, `${plural(results.length, 'result')} in ${duration((performance.now() - started) / 1000)}`);
        draw();
      }
    } catch (error) {
      if (mine === turn) {
        results = null;
        patch(summary);
        patch(body, failure(error));
        blame(controls, error);
      }
    }
  }

  function draw() {
    if (!results) {
      return;
    }
    const gap = ({ set: from, partition }) => `${partition === null ? '' : `partition ${partition} of `}${nameText(from)}`;
    patch(
      body,
      reply.partial && h('p.footnote.alarming', `This result is partial. It lacks ${reply.missing.map(gap).join(', ')}.`),
      results.length === 0
        ? empty('Nothing matches', 'An element fails a filter that names a field which it lacks.')
        : elementTable('Results', results, chosen, { db, set: set.name }),
      reply.next && h('p.footnote', button('More results', { class: 'small', onclick: () => search(searchForm.elements, reply.next) })),
    );
  }

  function near(id) {
    const controls = searchForm.elements;
    offered = id;
    controls.by.value = 'element';
    controls.element.value = nameText(id);
    showTarget('element');
    searchForm.requestSubmit();
  }

  refill(searchForm.elements, place().search?.entered);
  showTarget(searchForm.elements.by.value);
  draw();
  chosen.onChange(draw);
  return { element: [searchForm, body], near };
}

/** Takes numbers as JSON, Python or NumPy print them. One word that is no number is left to the node, as base64. */
function parseVector(text) {
  const parts = text.split(/[\s,[\]()]+/).filter(Boolean);
  const wrong = parts.find((part) => !Number.isFinite(Number(part)));
  if (parts.length === 0) {
    throw new Problem('Give a vector.', 400, 'vector');
  }
  if (wrong === undefined) {
    return parts.map(Number);
  }
  if (parts.length === 1) {
    return wrong;
  }
  throw new Problem(`“${wrong}” is not a finite number.`, 400, 'vector');
}
