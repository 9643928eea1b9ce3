import type { NameRule } from '../origin/types.js';
import type { TabSurvey } from './tab-survey.js';

export type Shell = 'posix' | 'windows';

/** The command line that makes the same survey, with a connection for each request. It has no credentials. */
export function surveyCommand(survey: TabSurvey, rules: readonly NameRule[], shell: Shell): string {
  const { url, requested, untrusted, affinity } = survey;
  // No quoting for the rarer characters of a header's name works in every shell.
  const headers = rules.filter(({ from, name }) => from === 'header' && /^\w[\w.-]*$/.test(name));
  return [
    'response-origin survey',
    quoteUrl(url, shell),
    `--count ${requested}`,
    ...new Set(headers.map(({ name }) => `--header ${name}`)),
    ...(untrusted ? ['--insecure'] : []),
    ...(affinity ? ['--sticky'] : []),
  ].join(' ');
}

/** The site chooses the address, so no part of it may act in a shell. */
function quoteUrl(url: string, shell: Shell): string {
  if (shell === 'posix') return `'${url.replaceAll("'", String.raw`'\''`)}'`;
  // cmd.exe and PowerShell share only double quotes and no escape, so what either would expand is percent-encoded.
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `"${url.replace(/["$`\\!]|%(?![\da-f]{2})/gi, encode)}"`;
}
