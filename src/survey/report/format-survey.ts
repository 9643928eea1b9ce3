import { sumOf } from '../../text/collections.js';
import { printable } from '../../text/printable.js';
import { compareNames, counted, listed, listedBriefly } from '../../text/words.js';
import { differingLines } from '../browsers/describe-browsers.js';
import { describeAffinity, describeFurtherAssets, describeStrays } from '../describe-faults.js';
import { describeLimit, describeUnseen, type Reader, type Statement } from '../limits.js';
import type { Difference, NodeSurveyReport, SurveyReport, Tally } from '../types.js';
import { judge } from '../verdict.js';

type Row = [label: string, tally: Tally & { tried?: number }];

export const commandReader: Reader = { kind: 'command', list: listedBriefly };

export function inOneLine({ sentence, advice }: Statement): string {
  return advice === undefined ? sentence : `${sentence} ${advice}`;
}

/** The plain report: the verdict, who answered, the evidence, and last what the survey could not see. */
export function formatSurvey(report: NodeSurveyReport): string {
  const { url, completed, requested, affinity, differences, minor = [], filesChecked } = report;
  const judgement = judge(report, commandReader);
  const servers = serverRows(report);
  const addresses = addressRows(report);
  // With one server at each address, the two tables would be the same.
  const showsServers =
    (report.addresses?.some((row) => row.servers.length > 1) ?? true) || report.servers.some(({ tried }) => tried);

  const opening = [
    [judgement, ...judgement.also].map(inOneLine),
    [`${url}: ${completed} of ${requested} requests${filesChecked ? `, and ${counted(filesChecked, 'file')}` : ''}`],
  ];
  if (report.browsers) return joinParagraphs([...opening, ...formatBrowsers(report)]);
  return joinParagraphs([
    ...opening,
    showsServers ? formatTable(report.groupedBy === 'variant' ? 'Page' : 'Server', servers) : [],
    formatTable('Address', addresses),
    formatErrors(addresses.length > 0 ? addresses : servers),
    describeFurtherAssets(report, commandReader),
    ...differences.map((difference) => [...formatDifference('Difference in', difference), ...formatExcuse(difference)]),
    ...minor.map((difference) => formatDifference('Minor, and no fault: a difference in', difference)),
    [
      ...(affinity && judgement.verdict.kind !== 'strayed' ? [describeAffinity(affinity)] : []),
      ...(affinity ? describeStrays(affinity, commandReader) : []),
    ],
    [
      ...describeHints(report),
      ...judgement.untold.map((limit) => inOneLine(describeLimit(limit, report, commandReader))),
      ...(filesChecked ? ['Files whose addresses a script computes as it runs were not checked.'] : []),
      describeUnseen(report),
    ],
  ]);
}

function formatBrowsers(report: SurveyReport): string[][] {
  const rows = (report.browsers ?? []).map(
    ({ name, status, variant }) => `${name.padEnd(10)} ${String(status || '-').padEnd(6)}  ${variant}`,
  );
  const places = differingLines(report).map((place) => place.map(({ names, text }) => `  ${names}: ${text}`));
  return [
    rows.length > 0 ? ['Browser    Status  Page', ...rows] : [],
    ...places.map((lines) => ['Difference in body', ...lines]),
  ];
}

function joinParagraphs(paragraphs: string[][]): string {
  const texts = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.map(printable).join('\n'));
  return `${texts.join('\n\n')}\n`;
}

function serverRows({ servers, unnamed }: SurveyReport): Row[] {
  const rows = servers.map((server): Row => [
    server.unconfirmed ? `${server.name} (unconfirmed)` : server.name,
    server,
  ]);
  return unnamed ? [...rows, ['(unnamed)', unnamed]] : rows;
}

function addressRows({ addresses = [], groupedBy }: SurveyReport): Row[] {
  return addresses.map((row) => {
    const hasNames = groupedBy !== 'address' && row.servers.length > 0;
    return [hasNames ? `${row.address} (${row.servers.join(', ')})` : row.address, row];
  });
}

/** The first and last columns are text, and those between are numbers. */
function formatTable(title: string, rows: Row[]): string[] {
  if (rows.length === 0) return [];
  const heading = [title, 'Count', 'Share', 'Median', 'Slowest', 'Failed', 'Answers'];
  const lines = [heading, ...rows.map(toCells)];
  const widths = heading.map((_, column) => Math.max(...lines.map((cells) => cells[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => {
    if (column === heading.length - 1) return cell;
    return column === 0 ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  };
  return lines.map((cells) => cells.map(pad).join('  '));
}

function toCells([
  label,
  { count, share, medianMs, slowestMs, failures, statuses, errors, cached, tried },
]: Row): string[] {
  const broken = sumOf(errors, (error) => error.count);
  const answers = [
    ...Object.entries(statuses).map(([status, times]) => `${status} ×${times}`),
    ...(broken > 0 ? [`error ×${broken}`] : []),
    ...(cached > 0 ? [`cached ×${cached}`] : []),
    ...(tried ? [`tried in vain ×${tried}`] : []),
  ];
  const numbers = [
    `${count}`,
    `${Math.round(share * 100)}%`,
    ...[medianMs, slowestMs].map((ms) => (count > 0 ? `${ms} ms` : '-')),
    `${failures}`,
  ];
  return [label, ...numbers, answers.join(', ')];
}

function formatErrors(rows: Row[]): string[] {
  const lines = rows.flatMap(([label, { errors }]) =>
    errors.map(({ cause, count }) => `  ${label}  ${cause} ×${count}`),
  );
  return lines.length > 0 ? ['Errors', ...lines] : [];
}

/** A body is shown by its excerpts. Servers that agree share theirs, so that a large farm stays readable. */
function formatDifference(heading: string, { field, values, odd, excerpts }: Difference): string[] {
  const names = Object.keys(values).sort(compareNames);
  const markOf = (name: string): string => (odd.includes(name) ? '  ← odd one out' : '');
  const title = `${heading} ${field}`;
  if (!excerpts || Object.values(excerpts).every(({ length }) => length === 0)) {
    const width = Math.max(...names.map((name) => name.length));
    return [title, ...names.map((name) => `  ${name.padEnd(width)}  ${values[name] ?? '(missing)'}${markOf(name)}`)];
  }

  const firsts = names.filter((name) => names.find((other) => values[other] === values[name]) === name);
  const groups = firsts.flatMap((first) => [
    `  ${names.filter((name) => values[name] === values[first]).join(', ')}${markOf(first)}`,
    ...(excerpts[first] ?? []).map((excerpt) => `    ${excerpt || '(nothing here)'}`),
  ]);
  return [title, ...groups];
}

/** A header's name is the server's to choose, so only a plain one goes into a flag that is meant to be copied. */
function formatExcuse({ field, ignore }: Difference): string[] {
  const isHeader = !['body', 'status', 'content-length'].includes(field) && /^[\w-]+$/.test(field);
  const flags = (isHeader ? [`^${field}:`] : (ignore ?? [])).map(
    (pattern) => `--ignore '${pattern.replace(/^-/, String.raw`\-`)}'`,
  );
  return flags.length > 0 ? [`  If that is as it should be: ${flags.join(' ')}`] : [];
}

/** Things worth knowing that change no exit status. */
function describeHints({ servers, candidates = [], furtherAddresses, url }: NodeSurveyReport): string[] {
  const othersAtMost = Math.max(...servers.filter(({ slow }) => !slow).map(({ medianMs }) => medianMs), 0);
  const hints = [
    ...servers
      .filter(({ slow }) => slow)
      .map(
        ({ name, medianMs }) => `${name} is slower: its median is ${medianMs} ms, against at most ${othersAtMost} ms.`,
      ),
    ...candidates.map(
      ({ header, values }) =>
        `${header} looks like a server’s name (${values.length > 6 ? listedBriefly(values) : values.join(', ')}). Use it with --header ${header}.`,
    ),
  ];
  if (!furtherAddresses) return hints;
  const further = `${new URL(url).hostname} also has the address${furtherAddresses.length === 1 ? '' : 'es'}`;
  return [...hints, `${further} ${listed(furtherAddresses)}, which no request reached. Add --each-address.`];
}
