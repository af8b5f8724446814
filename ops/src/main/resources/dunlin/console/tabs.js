import { h } from './dom.js';

/** @param panels `{id: [title, content]}`. All stay in the page, so a form keeps what was typed into it */
export function tabs(label, panels, initial, onChange) {
  const ids = Object.keys(panels);
  const buttons = ids.map((id, index) =>
    h(
      'button',
      { type: 'button', role: 'tab', id: `tab-${id}`, 'aria-controls': `panel-${id}`, onclick: () => choose(index) },
      panels[id][0],
    ),
  );
  const bodies = ids.map((id) =>
    h('div', { role: 'tabpanel', id: `panel-${id}`, 'aria-labelledby': `tab-${id}` }, panels[id][1]),
  );

  function show(chosen) {
    buttons.forEach((button, index) => {
      button.setAttribute('aria-selected', index === chosen);
      button.tabIndex = index === chosen ? 0 : -1;
      bodies[index].hidden = index !== chosen;
    });
  }

  function choose(index) {
    show(index);
    buttons[index].focus();
    onChange(ids[index]);
  }

  function onkeydown(event) {
    const at = buttons.indexOf(event.target);
    const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (to !== undefined && !event.altKey) {
      event.preventDefault();
      choose((to + ids.length) % ids.length);
    }
  }

  show(Math.max(0, ids.indexOf(initial)));
  return {
    element: h('section.card', h('div.tabs', { role: 'tablist', 'aria-label': label, onkeydown }, buttons), bodies),
    open: (id) => choose(ids.indexOf(id)),
  };
}
