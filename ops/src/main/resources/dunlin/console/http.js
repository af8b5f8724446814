// Requests to the node that served the page, with the key that the user signed in with.

import { parseReply } from './json.js';
import { plainWords } from './messages.js';
import { stored } from './stored.js';

/** A little more than the node itself waits for an outcome. */
const PATIENCE_MILLIS = 70_000;

export const key = stored('sessionStorage', 'dunlin.key');

/** Fires `refused` when the node wants a key, or another one. */
export const authentication = new EventTarget();

/** A request that failed. `status` is 0 if nothing answered, and `field` is the problem document's. */
export class Problem extends Error {
  constructor(message, status, field) {
    super(message);
    this.status = status;
    this.field = field;
  }

  /** Whether the request may have had its effect all the same. A proxy says 502 or 504 when it gets no reply. */
  get isUncertain() {
    return [0, 502, 504].includes(this.status);
  }
}

/** Gives the reply's JSON, or throws a `Problem`. */
export async function request(method, path, { body, patience = PATIENCE_MILLIS, bearer = key.get() } = {}) {
  const headers = {
    ...(method !== 'GET' && { 'Content-Type': 'application/json' }),
    ...(bearer !== null && { Authorization: `Bearer ${bearer}` }),
  };
  let response;
  let text;
  try {
    const signal = AbortSignal.timeout(patience);
    response = await fetch(`../v1/${path}`, { method, headers, body: JSON.stringify(body), cache: 'no-store', signal });
    text = await response.text();
  } catch {
    throw new Problem('The node does not answer.', 0);
  }
  const reply = parseReply(text);
  if (response.ok && reply) {
    return reply;
  }
  if (response.status === 401 && bearer === key.get()) {
    authentication.dispatchEvent(new Event('refused'));
  }
  const detail = reply?.detail ?? `The reply has status ${response.status} and cannot be read.`;
  throw new Problem(plainWords(detail, reply?.field), response.status, reply?.field);
}
