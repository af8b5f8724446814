// The routes that the console uses. Names are as the API spells them, and an `after` is already encoded.

import { Problem, request } from './http.js';
import { decodeName, encodeName } from './names.js';

/** These are answered from memory, so a long silence means that the node is gone. */
const PROMPT = { patience: 10_000 };

export const access = (bearer) => request('GET', 'access', { ...PROMPT, bearer });
export const node = () => request('GET', 'node', PROMPT);
export const cluster = () => request('GET', 'cluster', PROMPT);
export const membership = () => request('GET', 'cluster/members', PROMPT);
export const stats = () => request('GET', 'cluster/stats', PROMPT);
export const settings = () => request('GET', 'cluster/settings');

export const drain = async (node) => request('POST', `cluster/nodes/${segment(node)}/drain`);
export const undrain = async (node) => request('DELETE', `cluster/nodes/${segment(node)}/drain`);
export const forget = async (node) => request('DELETE', `cluster/nodes/${segment(node)}`);

export const migrations = (page) => request('GET', `cluster/migrations${query(page)}`);
export const move = (db, order) => request('POST', `cluster/migrations${query({ db })}`, { body: order });
export const cancel = (id) => request('DELETE', `cluster/migrations/${id}`);

export const jobs = (page) => request('GET', `jobs${query(page)}`);
export const cancelJob = (id) => request('DELETE', `jobs/${id}`);

export const aliases = (db, page) => request('GET', `aliases${query({ db, ...page })}`);
export const putAlias = async (db, alias, set) => request('PUT', `aliases/${segment(alias)}${query({ db })}`, { body: { set } });
export const deleteAlias = async (db, alias) => request('DELETE', `aliases/${segment(alias)}${query({ db })}`);

export const keys = () => request('GET', 'keys');
export const createKey = (order) => request('POST', 'keys', { body: order });
export const deleteKey = (id) => request('DELETE', `keys/${id}`);

export const sets = (db, page) => request('GET', `sets${query({ db, ...page })}`);

/** The routes of one set. Each of them loads it into its owner's memory. */
export function set(db, name) {
  const path = (rest, page) => `sets/${segment(name)}${rest}${query({ db, ...page })}`;
  return {
    describe: async () => request('GET', path('')),
    /** A page without vectors, whose `next` is a link as in any other listing. */
    async elements({ after, ...choice }) {
      const body = { ...choice, after: after === null ? undefined : decodeName(after) };
      const { elements, next } = await request('POST', path('/get'), { body });
      return { elements, next: next === null ? null : query({ after: encodeName(next) }) };
    },
    count: async (filter) => (await request('POST', path('/count'), { body: { filter } })).count,
    sample: async (limit) => (await request('GET', path('/sample', { limit }))).ids,
    element: async (id) => request('GET', path(`/elements/${segment(id)}`)),
    links: async (id) => (await request('GET', path(`/elements/${segment(id)}/links`))).results,
    search: async (body) => (await request('POST', path('/search'), { body })).results,
    /** The whole reply. With other sets, each result names its own. */
    searchWith: async (others, body) =>
      others.length === 0
        ? request('POST', path('/search'), { body })
        : request('POST', `search${query({ db })}`, { body: { sets: [name, ...others], ...body } }),
    configure: async (body) => request('PATCH', path(''), { body }),
    rename: async (body) => request('POST', path('/rename'), { body }),
    copy: async (body) => request('POST', path('/copy'), { body }),
    rebuild: async (body) => request('POST', path('/rebuild'), { body }),
    previewDelete: async (filter) => request('POST', path('/delete'), { body: { filter, dryRun: true } }),
    deleteMatches: async (filter) => request('POST', path('/delete'), { body: { filter } }),
  };
}

/** Browsers resolve the segments `.` and `..` however they are encoded, and would ask for another route. */
export const isAddressable = (name) => name !== '.' && name !== '..';

function segment(name) {
  if (!isAddressable(name)) {
    throw new Problem(`A browser cannot ask for the name “${name}”. Use a Redis client.`, 400);
  }
  return encodeName(name);
}

function query(parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value != null);
  return `?${given.map(([name, value]) => `${name}=${value}`).join('&')}`;
}
