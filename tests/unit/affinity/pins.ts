import { pinsOn, withIssued } from '../../../src/affinity/ledger.js';

export const plain = { path: '/', secure: false, httpOnly: false, partitioned: false };
export const set = (name, value, attributes = {}) => ({ name, value, attributes: { ...plain, ...attributes } });
export const held = (name, value, attributes = {}) => ({ ...plain, name, value, ...attributes });
export const ledgerOf = (...seen) =>
  seen.reduce((ledger, [server, ...cookies]) => withIssued(ledger, at('/'), server, cookies), []);
export const pinsOf = (...seen) => pinsOn(ledgerOf(...seen), at('/'));
export const at = (path, origin = 'http://www.shop.test') => new URL(path, origin);
export const settingsWith = (routes = {}) => ({ rules: [], routes: new Map(Object.entries(routes)) });
