// `response-origin/node`: all of the library, with the survey that the command runs in place of the one over `fetch`.
export * from './index.js';
export { formatReport } from './survey/gate/outcome.js';
export { surveyFarm } from './node/survey-from-node.js';
export type { NodeSurveyOptions } from './node/survey-from-node.js';
export type { NodeSurveyReport } from './survey/types.js';
