import { type SettingsOptions, siteSettingsOf } from '../settings/site-settings.js';
import { InputError } from '../text/input-error.js';
import { maxCount, mostFiles } from './bounds.js';
import { compareBrowsers } from './browsers/compare-browsers.js';
import type { GateOptions } from './gate/outcome.js';
import { type Change, parseWait, type Round, waitForFarm } from './gate/wait-for-farm.js';
import type { SurveyOptions } from './options.js';
import { conductSurvey } from './conduct-survey.js';
import type { ReportWithPins, SurveyReport } from './types.js';
import { exitStatusOf } from './verdict.js';

/** What both of the package's surveys take. */
export interface CommonSurveyOptions
  extends
    Pick<SurveyOptions, 'count' | 'assets' | 'maxFiles' | 'signal' | 'sticky' | 'onProgress'>,
    GateOptions,
    SettingsOptions {
  url: string | URL;
  /** Compares what today's browsers get, in place of what the servers give. */
  browsers?: boolean;
  /** Regular expressions, as text, for what may differ in the body and in `name: value` header lines. */
  ignore?: string | readonly string[];
  /** With `wait`, called whenever a round shows something else than the one before. */
  onChange?: (change: Change) => void;
}

/** The same options for several pages, which are surveyed in turn and give a report each. */
export type ForSeveral<Options> = Omit<Options, 'url'> & { url: readonly (string | URL)[] };

type Shared = Omit<CommonSurveyOptions, 'url'>;

/** The error does not quote the address, which may hold a password. */
function parseSurveyUrl(address: string | URL): URL {
  const text = String(address);
  if (!/^\s*https?:\/\//i.test(text)) throw new InputError('give an address that starts with http:// or https://');
  if (URL.canParse(text)) return new URL(text);
  throw new InputError(
    'the address is not valid: check its host and port, and percent-encode any / ? or # in a password',
  );
}

export function parseSurveyUrls(given: string | URL | readonly (string | URL)[]): URL[] {
  const urls = [given].flat().map(parseSurveyUrl);
  if (urls.length === 0) throw new InputError('give at least one address');
  return urls;
}

/** How one sender reaches one page. */
export type Reach = Pick<
  SurveyOptions,
  'url' | 'send' | 'addresses' | 'signedIn' | 'conceal' | 'signal' | 'memory' | 'knowsAllServers'
>;

/**
 * Checks the options, and makes a function that surveys the page. Its reports may end up in a log, and so hold none of
 * the cookies that the extension switches with.
 */
export function prepareSurvey(url: URL, options: Shared): (route: Reach) => Promise<SurveyReport> {
  const { count, expected, assets, maxFiles, sticky, onProgress } = options;
  if (expected !== undefined && !(Number.isInteger(expected) && expected >= 1 && expected <= maxCount)) {
    throw new InputError(`expected must be a whole number from 1 to ${maxCount}`);
  }
  if (maxFiles !== undefined && !(Number.isInteger(maxFiles) && maxFiles >= 1 && maxFiles <= mostFiles)) {
    throw new InputError(`maxFiles must be a whole number from 1 to ${mostFiles}`);
  }
  // Left unread, it would let a farm pass with servers missing.
  if ('expect' in options) throw new InputError('the option for --expect is called expected');
  const { browsers, wait, contains } = options;
  const [misfit] =
    Object.entries({ count, expect: expected, assets, sticky, wait, contains }).find(([, value]) => value) ?? [];
  if (browsers && misfit)
    throw new InputError(`--browsers does not go with --${misfit}: survey the servers in a run of their own`);
  const plan = {
    ...{ count, expected, assets, maxFiles, sticky, ...siteSettingsOf(options, url) },
    contains: readTexts('contains', options.contains),
    ignore: readTexts('ignore', options.ignore),
    onProgress: onProgress && ((progress: ReportWithPins) => onProgress(withoutCookies(progress))),
  };
  return async (route) => withoutCookies(await (browsers ? compareBrowsers : conductSurvey)({ ...plan, ...route }));
}

/** An empty text, as an unset variable leaves, would be found in every page. */
function readTexts(option: string, given: string | readonly string[] = []): string[] | undefined {
  const texts = [given].flat();
  if (texts.some((text) => typeof text !== 'string')) throw new InputError(`${option} takes text, or a list of texts`);
  if (texts.some((text) => text.trim() === '')) throw new InputError(`--${option} was given an empty text`);
  return texts.length > 0 ? texts : undefined;
}

function withoutCookies(report: ReportWithPins): SurveyReport {
  const copy = { ...report };
  delete copy.pins;
  return copy;
}

/** Surveys each page once, or with `wait` until all of them pass. */
export async function runSurveys<Report extends SurveyReport>(
  surveys: readonly Round<Report>[],
  options: Shared,
): Promise<Report[]> {
  const { wait, signal, expected, onChange, contains = [] } = options;
  if (wait !== undefined) {
    return waitForFarm(surveys, { limitMs: parseWait(wait), expected, contains: [contains].flat(), signal, onChange });
  }
  const reports: Report[] = [];
  for (const survey of surveys) {
    const report = await survey({ signal });
    reports.push(report.demands?.mustTell ? { ...report, passed: exitStatusOf(report) === 0 } : report);
  }
  return reports;
}
