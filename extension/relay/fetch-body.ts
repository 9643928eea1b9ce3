/** One request of a survey. */
export interface SurveyRequest {
  url: string;
  withCredentials: boolean;
  isOfPage: boolean;
}

export type FetchBody = (request: SurveyRequest, signal: AbortSignal) => Promise<ReadableStream<Uint8Array> | null>;

/** What the background sends to the relay page. `abort` is a request's address, which its fragment makes unique. */
export type RelayOrder = { request: SurveyRequest } | { abort: string };

/** A piece of a body in Base64, since Chromium's messages are JSON. A reply without one ends the body. */
export interface RelayReply {
  url: string;
  chunk?: string;
  error?: string;
}

/** The only `fetch` of a survey, in the background and in the relay page alike. */
export const fetchBody: FetchBody = async ({ url, withCredentials, isOfPage }, signal) => {
  const response = await fetch(url, {
    method: 'GET',
    credentials: withCredentials ? 'include' : 'omit',
    cache: 'no-store',
    redirect: 'manual',
    referrerPolicy: 'no-referrer',
    // Asked for HTML, an API may render a page, and a single-page application sends its own for any missing file.
    headers: { Accept: isOfPage ? 'text/html,*/*;q=0.8' : '*/*' },
    signal,
  });
  return response.body;
};
