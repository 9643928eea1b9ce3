// The public library. Whatever is exported here keeps working in every later release.
export { emptyDetection, readCapability } from './capabilities/provider.js';
export type {
  CapabilityProvider,
  CapabilityValue,
  DetectOptions,
  Detection,
  LenientHeaders,
  LenientProvider,
  RequestHeaders,
  Source,
  TextFile,
} from './capabilities/provider.js';

export { builtInProvider } from './capabilities/built-in/built-in-provider.js';

export { compileBrowscap } from './capabilities/browscap/compile-browscap.js';
export type { CompiledBrowscap } from './capabilities/browscap/compiled-browscap.js';
export {
  createBrowscapProvider,
  type BrowscapOptions,
  type BrowscapProvider,
} from './capabilities/browscap/create-browscap-provider.js';

export type { CacheKeyCheck, CacheKeyClash } from './capabilities/aspnet/cache-key/check-cache-key.js';
export { createAspNetProvider, type AspNetProvider } from './capabilities/aspnet/create-aspnet-provider.js';
export { includeFrom } from './capabilities/aspnet/includes.js';
export type { AspNetSources } from './capabilities/aspnet/loader.js';

export { InputError } from './text/input-error.js';
export type { InputFile, ReadOptions } from './text/read-bytes.js';
export { readTextFile } from './text/read-text.js';

export { readOrigin } from './library/read-origin.js';
export type { ResponseHeaders, ResponseLike, ResponseOrigin } from './library/read-origin.js';
export type { ExportedRule, SettingsOptions } from './settings/site-settings.js';
export type { Hop } from './http/hops/grammars.js';
export type { Doubt, NameRule, Server } from './origin/types.js';
export type { Header } from './http/headers.js';

export { surveyFarm, type FetchSurveyOptions } from './library/survey-with-fetch.js';
export { formatJunit } from './survey/gate/format-junit.js';
export type { GateReport } from './survey/gate/outcome.js';
export type { Change } from './survey/gate/wait-for-farm.js';
export { findVerdict, foundFault, type Verdict } from './survey/verdict.js';
export type { Send, Steering, SurveyResponse } from './survey/options.js';
export type {
  Affinity,
  Asset,
  BrowserAnswer,
  Candidate,
  Certificate,
  Demands,
  Difference,
  Limit,
  LimitCode,
  Refusal,
  SurveyedAddress,
  SurveyedServer,
  SurveyReport,
  SurveyState,
  Tally,
  Wait,
} from './survey/types.js';
