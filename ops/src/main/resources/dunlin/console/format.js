// Numbers, sizes and times as people read them. What is unknown is a dash.

const UNKNOWN = '–';
const WHOLE = new Intl.NumberFormat('en');
const ROUNDED = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const COMPACT = new Intl.NumberFormat('en', { maximumSignificantDigits: 3, notation: 'compact' });
const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

const known = (format) => (value) => (value == null ? UNKNOWN : format(value));

export const whole = known(WHOLE.format);

export const rate = known((value) => COMPACT.format(value < 1 ? value.toFixed(2) : value));

/** With at least four significant digits, so that small scores can be told apart. */
export const score = known((value) => {
  const size = Math.abs(value);
  return size >= 1000 ? value.toPrecision(6) : size >= 0.1 || size === 0 ? value.toFixed(4) : value.toPrecision(4);
});

export const bytes = known((count) => {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, count)) / 10));
  return `${ROUNDED.format(count / 1024 ** power)} ${UNITS[power]}`;
});

export const duration = known((seconds) => {
  if (seconds < 1) {
    return `${ROUNDED.format(seconds * 1000)} ms`;
  }
  if (seconds < 60) {
    return `${ROUNDED.format(seconds.toFixed(1))} s`;
  }
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (hours === 0) {
    return `${minutes} min`;
  }
  return hours < 24 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} d ${hours % 24} h`;
});

export const moment = (iso) => new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

/** `catching-up` becomes `Catching up`. */
export const words = (term) => term.charAt(0).toUpperCase() + term.slice(1).replaceAll('-', ' ');
