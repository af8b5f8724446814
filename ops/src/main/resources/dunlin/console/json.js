// JSON that keeps users' values as they were written. A double holds neither a 64-bit id nor every decimal.

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const USERS_FIELDS = ['"attributes"', '"where"'];

/** The objects under `attributes` and `where` come as their text. Null for what is not JSON, such as a proxy's error page. */
export function parseReply(text) {
  let quoted = '';
  let copied = 0;
  let depth = 0;
  let previous;
  for (const { 0: token, index } of text.matchAll(new RegExp(`${STRING}|[{}]`, 'g'))) {
    if (token === '{' && (depth > 0 || USERS_FIELDS.includes(previous)) && depth++ === 0) {
      quoted += text.slice(copied, index);
      copied = index;
    } else if (token === '}' && depth > 0 && --depth === 0) {
      quoted += JSON.stringify(text.slice(copied, index + 1));
      copied = index + 1;
    }
    previous = text[index + token.length] === ':' ? token : undefined;
  }
  return attempt(() => JSON.parse(quoted + text.slice(copied)));
}

/** What a user typed, in a form that a request sends with the same digits. Null for what is not JSON. */
export function parseTyped(text) {
  const keep = (_, value, { source }) => (typeof value === 'number' ? JSON.rawJSON(source) : value);
  return attempt(() => JSON.parse(text, JSON.rawJSON && keep));
}

/** Puts each member on a line of its own, and changes nothing else. */
export function indented(text) {
  let depth = 0;
  const line = (change) => `\n${'  '.repeat((depth += change))}`;
  const layouts = { '{': () => `{${line(1)}`, '[': () => `[${line(1)}`, '}': () => `${line(-1)}}`, ']': () => `${line(-1)}]` };
  Object.assign(layouts, { ',': () => `,${line(0)}`, ':': () => ': ' });
  return text.replace(new RegExp(`${STRING}|\\[\\s*\\]|{\\s*}|[{}[\\],:]|\\s+`, 'g'), (token) => layouts[token]?.() ?? token.trim());
}

function attempt(parse) {
  try {
    return parse();
  } catch {
    return null;
  }
}
