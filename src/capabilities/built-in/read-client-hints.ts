import { parseItem, parseList } from 'structured-headers';
import type { RequestHeaders } from '../provider.js';

export interface Brand {
  name: string;
  version?: string;
}

export interface ClientHints {
  /** The browser's own brand. Absent where it only says Chromium, as many derivatives do. */
  brand?: Brand;
  chromium?: Brand;
  platform?: string;
  mobile?: boolean;
}

/** Browsers add a made-up brand, such as `Not;A=Brand`, so that servers don't depend on the list's shape. */
const grease = /^\W*not[\W_]*a[\W_]*brand\W*$/i;

const brandNames = new Map([
  ['Google Chrome', 'Chrome'],
  ['HeadlessChrome', 'Chrome'],
  ['Microsoft Edge', 'Edge'],
  ['Microsoft Edge WebView2', 'Edge'],
  ['Opera GX', 'Opera'],
  ['Opera Air', 'Opera'],
  ['OperaMobile', 'Opera'],
  ['YaBrowser', 'Yandex Browser'],
  ['Yandex', 'Yandex Browser'],
  ['Yowser', 'Yandex Browser'],
]);

const platformNames = new Map([
  ['Chrome OS', 'ChromeOS'],
  ['Chromium OS', 'ChromeOS'],
  ['Mac OS X', 'macOS'],
  ['Unknown', undefined],
  ['', undefined],
]);

/** A malformed hint is ignored, as a server would ignore it. */
export function readClientHints(headers: RequestHeaders): ClientHints {
  const brands = parsed(headers.get('sec-ch-ua'), parseBrands) ?? [];
  const platform = parsed(headers.get('sec-ch-ua-platform'), parseItem)?.[0];
  const mobile = parsed(headers.get('sec-ch-ua-mobile'), parseItem)?.[0];
  return {
    brand: brands.find(({ name }) => name !== 'Chromium'),
    chromium: brands.find(({ name }) => name === 'Chromium'),
    platform: typeof platform === 'string' ? platformName(platform) : undefined,
    mobile: typeof mobile === 'boolean' ? mobile : undefined,
  };
}

function platformName(hint: string): string | undefined {
  return platformNames.has(hint) ? platformNames.get(hint) : hint;
}

function parseBrands(header: string): Brand[] {
  return parseList(header).flatMap(([name, parameters]) => {
    if (typeof name !== 'string' || name.trim() === '' || grease.test(name)) return [];
    const version = parameters.get('v');
    return {
      name: brandNames.get(name) ?? name,
      version: typeof version === 'string' ? /^\d+(\.\d+)?/.exec(version)?.[0] : undefined,
    };
  });
}

function parsed<Value>(header: string | undefined, parse: (header: string) => Value): Value | undefined {
  try {
    return header === undefined ? undefined : parse(header);
  } catch {
    return undefined;
  }
}
