// A set's or an element's name is any bytes. The API spells it as a string, or as {base64} where it is not UTF-8.

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

const hex = (code) => code.toString(16).padStart(2, '0');
const escaped = (character) => `\\x${hex(character.charCodeAt(0))}`;

/** One character for each byte. */
function bytesOf(name) {
  if (typeof name !== 'string') {
    return atob(name.base64);
  }
  return Array.from(new TextEncoder().encode(name), (byte) => String.fromCharCode(byte)).join('');
}

const percentEncoded = (bytes) => bytes.replace(/[^\w.~-]/g, (byte) => `%${hex(byte.charCodeAt(0)).toUpperCase()}`);

/** For URLs. Two names are the same if their encodings are. */
export const encodeName = (name) => percentEncoded(bytesOf(name));

export function decodeName(encoded) {
  const bytes = bytesOf(encoded).replace(/%([0-9a-f]{2})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  return textOf(bytes) ?? { base64: btoa(bytes) };
}

/** Null unless the bytes, given as one character each, are UTF-8. */
export function textOf(bytes) {
  try {
    return UTF8.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    return null;
  }
}

/** An encoded `after` for a listing that starts at this text, rather than past it. Null for the very start. */
export function justBefore(text) {
  const bytes = bytesOf(text);
  if (bytes === '') {
    return null;
  }
  const last = bytes.charCodeAt(bytes.length - 1);
  return percentEncoded(bytes.slice(0, -1) + (last === 0 ? '' : `${String.fromCharCode(last - 1)}\xff`));
}

/** For people: what cannot be seen is shown as \xNN. */
export function nameText(name) {
  if (typeof name !== 'string') {
    return atob(name.base64).replace(/[^ -~]/g, escaped);
  }
  return name === '' ? '(empty name)' : name.replace(/\p{Cc}/gu, escaped);
}
