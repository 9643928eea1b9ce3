// `response-origin/node`: all of the library, with the survey that the command runs in place of the one over `fetch`.
export * from './index.js';
export { formatReport } from './cli/survey/report/format-report.js';
export { surveyFromNode as surveyFarm } from './cli/survey/survey-from-node.js';
export type { NodeSurveyOptions, NodeSurveyReport } from './cli/survey/survey-from-node.js';
