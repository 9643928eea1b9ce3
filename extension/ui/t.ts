import browser from 'webextension-polyfill';
import type messages from '../../public/_locales/en/messages.json';
import type definitions from '../../public/_locales/en/definitions.json';
import type rules from '../../public/_locales/en/rules.json';

export type MessageKey = keyof typeof messages | keyof typeof rules | keyof typeof definitions;

/** A string from `_locales`, with `$1`, `$2` … filled in. */
export function t(key: MessageKey, ...values: (string | number)[]): string {
  return browser.i18n.getMessage(key, values.map(String));
}
