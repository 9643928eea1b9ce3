import { maxBodyBytes } from '../../survey/bounds.js';
import type { Difference, Limit, LimitCode, SurveyReport, Tally } from '../../survey/types.js';
import { printable } from '../../text/printable.js';

const heading = ['Server', 'Count', 'Share', 'Median', 'Slowest', 'Failed', 'Answers'];

export function formatReport(report: SurveyReport): string {
  const { url, completed, requested, servers, unnamed, limits } = report;
  const rows = [
    ...servers.map((server) => toRow(server.name, server)),
    ...(unnamed ? [toRow('(unnamed)', unnamed)] : []),
  ];
  const paragraphs = [
    [`${url}: ${completed} of ${requested} requests`],
    formatTable([heading, ...rows]),
    ...report.differences.map(formatDifference),
    [...verdict(report), ...limits.map(describeLimit), 'The farm may have servers that this survey did not reach.'],
  ];
  return `${paragraphs.map((lines) => lines.map(printable).join('\n')).join('\n\n')}\n`;
}

function toRow(
  name: string,
  { count, share, medianMs, slowestMs, failures, statuses, errors, cached }: Tally,
): string[] {
  const answers = [
    ...Object.entries(statuses).map(([status, times]) => `${status} ×${times}`),
    ...errors.map((error) => `${error.cause} ×${error.count}`),
    ...(cached > 0 ? [`cached ×${cached}`] : []),
  ];
  return [
    name,
    `${count}`,
    `${Math.round(share * 100)}%`,
    `${medianMs} ms`,
    `${slowestMs} ms`,
    `${failures}`,
    answers.join(', '),
  ];
}

/** The first and last columns are text, and those between are numbers. */
function formatTable(rows: string[][]): string[] {
  const widths = heading.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => {
    if (column === heading.length - 1) return cell;
    return column === 0 ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  };
  return rows.map((row) => row.map(pad).join('  '));
}

function formatDifference({ field, values, odd }: Difference): string[] {
  const entries = Object.entries(values).sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
  const width = Math.max(...entries.map(([name]) => name.length));
  return [
    `Difference in ${field}`,
    ...entries.map(
      ([name, value]) =>
        `  ${name.padEnd(width)}  ${value ?? '(missing)'}${odd.includes(name) ? '  ← odd one out' : ''}`,
    ),
  ];
}

/** "No differences" is said only where servers were compared. */
function verdict({ servers, differences, limits }: SurveyReport): string[] {
  if (differences.length > 0 || limits.some(({ code }) => code === 'all-cached')) return [];
  const compared = servers.length - (limits.find(({ code }) => code === 'too-few-samples')?.servers?.length ?? 0);
  return compared > 1 ? [`No differences found among ${compared} servers.`] : [];
}

const descriptions: Record<LimitCode, string> = {
  'rate-limited': 'Stopped early: the site answered 429 (too many requests).',
  'no-names': 'No answer named its server. If one of the headers does, give it with --header NAME.',
  'all-cached': 'A shared cache replayed every answer, so no server was asked. Try an address that is not cached.',
  'some-cached':
    'A shared cache replayed some answers. They count for the server that filled it, and are not compared.',
  'one-server': 'Only one server was seen. Balancing by client address, a CDN or a cache can hide the others.',
  'too-few-samples': 'Too few samples to compare (raise --count)',
  redirected: 'Every answer was a redirect, which a survey does not follow. Try the address that it leads to.',
  refused: 'Every answer had a 4xx status. Check the address, and that the page needs no sign-in.',
  'body-varies': 'The body changes from one request to the next, so bodies were not compared.',
  'body-capped': `Large bodies were not compared in full: at most the first ${maxBodyBytes / 2 ** 20} MB of each.`,
};

function describeLimit({ code, servers }: Limit): string {
  return servers ? `${descriptions[code]}: ${servers.join(', ')}.` : descriptions[code];
}
