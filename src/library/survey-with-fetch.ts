import { maskAddress, withOwnQuery } from '../http/addresses.js';
import { createConcealer } from '../http/conceal.js';
import { cookieHeader } from '../http/cookies.js';
import type { Round } from '../survey/gate/wait-for-farm.js';
import {
  type CommonSurveyOptions,
  type ForSeveral,
  parseSurveyUrls,
  prepareSurvey,
  runSurveys,
} from '../survey/public-survey.js';
import { findCredentials } from '../survey/sample/credentials.js';
import type { Send, SurveyOptions } from '../survey/options.js';
import type { SurveyReport } from '../survey/types.js';
import { InputError, messageOf } from '../text/input-error.js';
import { listHeaders } from './read-origin.js';

type FetchFunction = (url: string, init: RequestInit) => Response | Promise<Response>;

export interface FetchSurveyOptions extends CommonSurveyOptions {
  /** Stands in for the global `fetch`, for example to call an application in the same process. */
  fetch?: FetchFunction;
  /** Makes each request without `fetch`. */
  send?: Send;
}

/** Requests an address repeatedly, and reports which servers answered and where they disagree. */
export function surveyFarm(options: FetchSurveyOptions): Promise<SurveyReport>;
export function surveyFarm(options: ForSeveral<FetchSurveyOptions>): Promise<SurveyReport[]>;
export async function surveyFarm(
  options: FetchSurveyOptions | ForSeveral<FetchSurveyOptions>,
): Promise<SurveyReport | SurveyReport[] | undefined> {
  const { send, addresses } = options as FetchSurveyOptions & Pick<SurveyOptions, 'addresses'>;
  const urls = parseSurveyUrls(options.url);
  // `fetch` refuses a login in the address, with an error that quotes it.
  const hasLogin = urls.some(({ username, password }) => username || password);
  if (hasLogin || 'headers' in options || (!send && 'addresses' in options)) {
    throw new InputError('for a login, request headers or addresses, import surveyFarm from response-origin/node');
  }
  if ('junit' in options) {
    throw new InputError('to write a file, import surveyFarm from response-origin/node; formatJunit gives its text');
  }
  const sendOne = send ?? sendWith(options.fetch ?? fetch);
  const surveys = urls.map((url): Round<SurveyReport> => {
    const survey = prepareSurvey(url, options);
    const shown = maskAddress(url);
    const conceal = createConcealer(findCredentials(url, []));
    const sendTo: Send = (wanted, ...rest) =>
      sendOne(
        options.browsers ? withOwnQuery(url.href.replace(/#.*/s, '')) : wanted === shown ? url.href : wanted,
        ...rest,
      );
    return (round) => survey({ ...round, url: shown, addresses, conceal, send: sendTo });
  });
  const reports = await runSurveys(surveys, options);
  return Array.isArray(options.url) ? reports : reports[0];
}

function sendWith(request: FetchFunction): Send {
  return async (url, signal, { cookies }, asked) => {
    // A balancer that picks by connection needs a new one each time. Browsers ignore both of these headers.
    const headers = { ...asked, Connection: 'close', ...(cookies && { Cookie: cookieHeader(cookies) }) };
    try {
      const response = await request(url, {
        signal,
        headers,
        redirect: 'manual',
        credentials: 'omit',
        cache: 'no-store',
      });
      return { status: response.status, headers: listHeaders(response.headers), body: response.body };
    } catch (error) {
      // Node says only "fetch failed", and keeps the reason in `cause`.
      const reason = error instanceof Error && error.cause ? messageOf(error.cause) : '';
      throw new Error(reason || messageOf(error), { cause: error });
    }
  };
}
