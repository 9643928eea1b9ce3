import type { Contradiction } from '../../src/capabilities/built-in/client-hints.js';
import { type CapabilityValue, describeBrowser, type Detection } from '../../src/capabilities/provider.js';
import type { Mismatch } from '../../src/capabilities/sets/find-mismatches.js';
import { printable } from '../../src/text/printable.js';
import { t } from './t.js';
import type { BrowserView } from './view-browser.js';

/** `Firefox 153 on Linux` */
export function browserName(detection: Detection): string {
  const { name = t('unknown'), version, platform } = describeBrowser(detection);
  const product = version === undefined ? name : `${name} ${version}`;
  return platform === undefined ? product : t('browserOnPlatform', product, platform);
}

export function contradictionText({ field, userAgent, hints }: Contradiction): string {
  return printable(t(field === 'version' ? 'contradictionOfVersion' : 'contradiction', userAgent, hints));
}

export function valueText(value: CapabilityValue): string {
  if (value === null) return t('unknown');
  return typeof value === 'boolean' ? t(value ? 'yes' : 'no') : printable(String(value));
}

/** The lines of the tooltip and the report: the browser, and whose word that is. */
export function beliefLines({ set, detection, problem }: BrowserView): string[] {
  const lines = detection ? [t('browserLine', browserName(detection))] : [];
  if (problem !== undefined) return [...lines, problem];
  if (!set) return lines;
  const key = detection?.approximate ? 'setLineApproximate' : 'setLine';
  return [...lines, printable(t(detection ? key : 'setLineReading', set.name))];
}

export function mismatchText({ kind, capability, believed, actual }: Mismatch): string {
  if (kind === 'capability') return t('mismatchOfCapability', capability, String(believed));
  if (believed === null) return t(kind === 'version' ? 'mismatchNoVersion' : 'mismatchNoBrowser', actual);
  return t(kind === 'version' ? 'mismatchOfVersion' : 'mismatchOfName', actual, believed);
}

/** How many mismatches there are. Finding none is good news only where the answer is the server's and the browser is known. */
export function mismatchSummary(
  { length }: Mismatch[],
  belief: Detection,
  truth: Detection,
): { text: string; tone: 'good' | 'warn' | 'plain' } {
  if (length > 0) return { text: length === 1 ? t('mismatchesOne') : t('mismatchesMany', length), tone: 'warn' };
  if (belief.approximate) return { text: t('mismatchesApproximate'), tone: 'plain' };
  const isUnknown = [belief, truth].some((detection) => describeBrowser(detection).name === undefined);
  return isUnknown ? { text: t('mismatchesUnknown'), tone: 'plain' } : { text: t('mismatchesNone'), tone: 'good' };
}
