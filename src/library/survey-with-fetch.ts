import { InputError, messageOf } from '../input-error.js';
import type { Send, SurveyReport } from '../survey/types.js';
import { parseSurveyUrl, runPublicSurvey, type CommonSurveyOptions } from './public-survey.js';
import { listHeaders } from './read-response-origin.js';

type Fetch = (url: string, init: RequestInit) => Response | Promise<Response>;

export interface FetchSurveyOptions extends CommonSurveyOptions {
  /** Stands in for the global `fetch`, for example to call an application in the same process. */
  fetch?: Fetch;
  /** Makes each request without `fetch`. */
  send?: Send;
}

/** Requests an address repeatedly, and reports which servers answered and where they disagree. */
export async function surveyWithFetch({ fetch: own, send, ...options }: FetchSurveyOptions): Promise<SurveyReport> {
  const url = parseSurveyUrl(options.url);
  // `fetch` refuses a login in the address, with an error that quotes it.
  if (url.username || url.password || 'headers' in options || (!send && 'addresses' in options)) {
    throw new InputError('for a login, request headers or addresses, import surveyFarm from response-origin/node');
  }
  return runPublicSurvey({ ...options, url: url.href, send: send ?? sendWith(own ?? fetch) });
}

function sendWith(request: Fetch): Send {
  return async (url, signal, { cookie }) => {
    // A balancer that picks by connection needs a new one each time. Browsers ignore both of these headers.
    const headers = { Connection: 'close', ...(cookie && { Cookie: `${cookie.name}=${cookie.value}` }) };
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
