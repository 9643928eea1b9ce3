/** One request of a survey. */
export interface SurveyRequest {
  url: string;
  withCredentials: boolean;
  headers: Readonly<Record<string, string>>;
}

export type FetchBody = (request: SurveyRequest, signal: AbortSignal) => Promise<ReadableStream<Uint8Array> | null>;

/** What the background sends to the relay page. `abort` is a request's address, which its fragment makes unique. */
export type RelayOrder = { request: SurveyRequest } | { abort: string };

/**
 * A piece of a body in Base64, since Chromium's messages are JSON. A reply without one ends the body.
 * Shown by survey-reach.test.ts: "a site whose certificate warning was accepted is surveyed".
 */
export interface RelayReply {
  url: string;
  chunk?: string;
  error?: string;
}

/** The only `fetch` of a survey, in the background and in the relay page alike. */
export const fetchBody: FetchBody = async ({ url, withCredentials, headers }, signal) => {
  const response = await fetch(url, {
    method: 'GET',
    credentials: withCredentials ? 'include' : 'omit',
    cache: 'no-store',
    redirect: 'manual',
    referrerPolicy: 'no-referrer',
    headers,
    signal,
  });
  return response.body;
};
