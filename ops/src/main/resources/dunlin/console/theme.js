// Follows the system's theme until the toggle overrides it. Toggling back to the system's theme drops the override.

import { stored } from './stored.js';

const choice = stored('localStorage', 'dunlin.theme');
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const toggle = document.getElementById('theme');

const system = () => (systemIsDark.matches ? 'dark' : 'light');
const current = () => choice.get() ?? system();

function apply() {
  document.documentElement.dataset.theme = current();
  toggle.setAttribute('aria-pressed', current() === 'dark');
}

toggle.onclick = () => {
  const other = current() === 'dark' ? 'light' : 'dark';
  choice.set(other === system() ? null : other);
  apply();
};
systemIsDark.onchange = apply;
apply();
