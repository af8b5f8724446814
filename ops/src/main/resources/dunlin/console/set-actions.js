// The buttons that change a set as a whole, each with its question.

import { writeButton } from './access.js';
import * as api from './api.js';
import { confirmChange } from './dialog.js';
import { h } from './dom.js';
import { checkbox, choice, field, numberInput, textInput, timeInput, timeOf, valueOf } from './forms.js';
import { nameText } from './names.js';
import { href } from './route.js';
import { name } from './widgets.js';

const replaceBox = () => checkbox('Delete a set that has this name', 'replace');

const started = ({ id }) => `Job ${id} has begun. The page of jobs shows its progress.`;

/** @param set as the API describes it */
export function setButtons(context, set) {
  const routes = api.set(context.db, set.name);
  const changes = { Settings: settings, Rename: rename, Copy: copy, Rebuild: rebuild };
  return Object.entries(changes).map(([label, change]) =>
    writeButton(context, 'sets', label, null, { class: null, onclick: () => confirmChange(change(set, routes, context.db)) }),
  );
}

/** For a set that may have been deleted, and so has no page. */
export function copyPastButton(context) {
  const ask = () =>
    confirmChange({
      title: 'Bring back a set',
      content: [
        h('p', 'A set with a history can be copied as it was at any moment of that history, even after it was deleted.'),
        field(`Set in database ${context.db}`, textInput('set', { required: true })),
        field('As of', timeInput('asOf', { required: true })),
        field('Name of the copy', textInput('to', { required: true })),
        replaceBox(),
      ],
      verb: 'Copy',
      act: (controls) => api.set(context.db, controls.set.value).copy(copyOrder(controls)).then(started),
    });
  return writeButton(context, 'sets', 'Bring back a set', null, { class: 'primary', onclick: ask });
}

function settings(set, routes) {
  return {
    title: ['Settings of ', name(set.name)],
    content: [
      field('Replicas', numberInput('replicas', { min: 0, value: set.wantedReplicas })),
      field('Seconds of history', numberInput('historySeconds', { min: 0, value: set.historySeconds })),
      h('p', 'A history lets a copy go back in time, and takes room in the database. What a shorter one leaves out is lost.'),
    ],
    verb: 'Save',
    act: (controls) =>
      routes
        .configure({ replicas: valueOf(controls.replicas), historySeconds: valueOf(controls.historySeconds) })
        .then(() => 'The settings are saved.'),
  };
}

function rename(set, routes, db) {
  return {
    title: ['Rename ', name(set.name)],
    content: [
      h('p', 'Its aliases follow it. Clients that use the old name no longer find it.'),
      field('New name', textInput('to', { required: true })),
      replaceBox(),
    ],
    verb: 'Rename',
    async act(controls) {
      const renamed = await routes.rename({ to: controls.to.value, replace: controls.replace.checked });
      location.hash = href({ page: 'sets', db, set: renamed.name });
      return `${nameText(set.name)} is now ${nameText(renamed.name)}.`;
    },
  };
}

function copy(set, routes) {
  return {
    title: ['Copy ', name(set.name)],
    content: [
      h('p', 'The copy is independent, and takes as much room as the set.'),
      field('Name of the copy', textInput('to', { required: true })),
      set.historySeconds > 0 && field('As of, if not now', timeInput('asOf')),
      replaceBox(),
    ],
    verb: 'Copy',
    act: (controls) => routes.copy(copyOrder(controls)).then(started),
  };
}

const copyOrder = ({ to, asOf, replace }) => ({ to: to.value, asOf: asOf && timeOf(asOf), replace: replace.checked });

function rebuild(set, routes) {
  const { fields = [], language } = set.text ?? {};
  const text = fields.map((path) => [path].flat().join('.')).join(', ');
  return {
    title: ['Rebuild ', name(set.name)],
    content: [
      h('p', 'Clients go on using it meanwhile. Until the switch, it takes room twice.'),
      field('Partitions', numberInput('partitions', { value: set.partitions.length })),
      field('Index', choice('index', ['graph', 'hnsw', 'ivf-pq', 'scann', 'flat'], set.index)),
      field('Quantization', choice('quantization', ['q8', 'noquant', 'bin', 'xpreq8'], set.quantization)),
      field('Metric', choice('metric', ['cosine', 'l2', 'ip', 'cosine_normalized'], set.metric)),
      field('M', numberInput('m', { value: set.m })),
      field('Beam width for linking', numberInput('ef', { value: set.ef })),
      field('Attributes to search by keyword', textInput('text', { value: text, placeholder: 'title, body' })),
      field('Their language', textInput('language', { value: language, placeholder: 'standard' })),
    ],
    verb: 'Rebuild',
    act(controls) {
      const order = Object.fromEntries(
        ['partitions', 'index', 'quantization', 'metric', 'm', 'ef'].map((setting) => [setting, valueOf(controls[setting])]),
      );
      // Names with dots or commas in them do not survive the text box, so an untouched one keeps them as they are.
      const wanted = controls.text.value === text ? fields : controls.text.value.split(',').map((each) => each.trim()).filter(Boolean);
      order.text = wanted.length > 0 ? { fields: wanted, language: valueOf(controls.language) } : null;
      return routes.rebuild(order).then(started);
    },
  };
}
