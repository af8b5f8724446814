// Deleting by filter takes two questions: the filter, and then whether to delete what it matches.

import { writeButton } from './access.js';
import { confirmChange } from './dialog.js';
import { h } from './dom.js';
import { plural, whole } from './format.js';
import { filterField } from './forms.js';
import { place } from './place.js';
import { name } from './widgets.js';

/** @param done is called once elements may have gone */
export function deleteMatchesButton(context, set, routes, done) {
  const ask = () =>
    confirmChange({
      title: ['Delete from ', name(set.name)],
      content: [h('p', 'You see what matches before anything is deleted.'), filterField({ required: true, value: place().filter })],
      verb: 'Show matches',
      busy: 'Counting…',
      reads: true,
      async act({ filter: { value: filter } }) {
        const [{ removed, sample }, total] = await Promise.all([routes.previewDelete(filter), routes.count()]);
        const from = [name(set.name), ` in database ${context.db}`];
        return removed === 0
          ? { title: 'Nothing matches', content: h('p', 'No element of ', from, ' matches ', h('code', filter), '.'), dismiss: 'Close' }
          : question(from, { filter, matches: removed, sample, total }, () => routes.deleteMatches(filter).finally(done));
      },
    });
  return writeButton(context, 'elements', 'Delete by filter', null, { class: null, onclick: ask });
}

function question(from, { filter, matches, sample, total }, remove) {
  return {
    title: `Delete ${plural(matches, 'element')}?`,
    content: [
      h('p', h('code', filter), ` matches ${whole(matches)} of the ${plural(total, 'element')} of `, from, '. They are deleted for good.'),
      matches >= total && h('p', h('strong.alarming', 'That is the whole set.')),
      h('ul.sample', { 'aria-label': 'Sample' }, sample.map((id) => h('li', name(id)))),
      matches > sample.length && h('p', `And ${whole(matches - sample.length)} more.`),
    ],
    verb: `Delete ${plural(matches, 'element')}`,
    danger: true,
    busy: 'Deleting… It goes on if you close this.',
    async act() {
      const { removed } = await remove();
      return `${plural(removed, 'element')} deleted${removed === matches ? '' : `, where ${whole(matches)} had matched before`}.`;
    },
  };
}
