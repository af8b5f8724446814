// Form controls. A control's `name` is the API's for that field, so that a problem document can point at it.

import { h } from './dom.js';

export const field = (label, control, size) => h('label.field', { class: size }, h('span', label), control);

export const checkbox = (label, name) => h('label.check', h('input', { type: 'checkbox', name }), label);

export function textInput(name, properties) {
  return h('input', { type: 'text', name, autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false', ...properties });
}

export const numberInput = (name, properties) => h('input', { type: 'number', name, min: 1, ...properties });

export const timeInput = (name, properties) => h('input', { type: 'datetime-local', name, step: 1, ...properties });

/** The moment that a time input holds in the user's time zone, as the API takes it. Undefined if it is blank. */
export const timeOf = (control) => (control.value === '' ? undefined : new Date(control.value).toISOString());

export const choice = (name, values, chosen) =>
  h('select', { name }, values.map((value) => h('option', { value, selected: value === chosen }, value)));

export const filterField = (properties) =>
  field('Filter', textInput('filter', { class: 'code', placeholder: '.year >= 2000 and "space" in .tags', ...properties }), 'wide');

export const beamField = () => field('Beam width (ef)', numberInput('ef', { placeholder: 'auto' }));

/** Undefined for a control that is left blank, which leaves the field out of a request. */
export function valueOf(control) {
  if (control.value.trim() === '') {
    return undefined;
  }
  return control.type === 'number' ? control.valueAsNumber : control.value;
}

/** What has been entered into a form, for `refill`. */
export const entered = (controls) => [...controls].map(({ value, checked }) => ({ value, checked }));

export const refill = (controls, values = []) => values.forEach((value, index) => Object.assign(controls[index], value));

/** A form that never navigates. */
export function form(properties, submit, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(event.currentTarget.elements);
  };
  return h('form', { ...properties, onsubmit }, content);
}

/** Marks and focuses the control that a problem names. Without a problem, it clears the marks. */
export function blame(controls, problem) {
  for (const control of controls) {
    const atFault = Boolean(control.name) && control.name === problem?.field?.replace(/[.[].*/, '');
    control.ariaInvalid = atFault ? 'true' : null;
    if (atFault) {
      control.closest('details')?.setAttribute('open', '');
      control.focus();
    }
  }
}

/** Radio buttons drawn as one strip. The first is chosen. */
export function segmented(label, name, options, choose) {
  const option = ([value, text], index) =>
    h('label', h('input', { type: 'radio', name, value, checked: index === 0, onchange: () => choose(value) }), text);
  return h('div.segmented', { role: 'radiogroup', 'aria-label': label }, Object.entries(options).map(option));
}
