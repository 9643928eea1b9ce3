import { isOutermost, isPrefetch, type NavigationDetails, type RequestDetails } from './quirks.js';
import { hearSurveyEvent } from './survey-fetch.js';
import { navigationFact, requestFact, type NavigationStep, type RequestStep } from './to-fact.js';
import { recordFact, recordWorkerFact } from './track-pages.js';
import { countRequest, noteRequestSent } from './track-requests.js';

/** Sorts a step of any request to the page, the page's requests, or a survey. */
export function routeRequest(step: RequestStep, details: RequestDetails): void {
  const { tabId, type } = details;
  if (isPrefetch(details) || (tabId < 0 && hearSurveyEvent(step, details))) return;

  const mayBePage = type === 'main_frame' || type === 'xmlhttprequest';
  if (tabId < 0 && mayBePage && recordWorkerFact(requestFact(step, details))) return;

  if (type === 'main_frame') {
    if (tabId >= 0) recordFact(tabId, requestFact(step, details));
  } else if (step === 'sent') {
    noteRequestSent(details);
  } else if (step !== 'redirected') {
    countRequest(details);
  }
}

export function routeNavigation(step: NavigationStep, details: NavigationDetails): void {
  if (details.tabId >= 0 && isOutermost(details)) recordFact(details.tabId, navigationFact(step, details));
}
