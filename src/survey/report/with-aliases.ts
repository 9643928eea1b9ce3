import { compareNames } from '../../text/words.js';
import type { Difference, SurveyReport } from '../types.js';

/** The report with each server under its alias. Servers that would look the same keep their own names beside it. */
export function withAliases<Report extends SurveyReport>(
  report: Report,
  aliases?: ReadonlyMap<string, string>,
): Report {
  if (!aliases || aliases.size === 0) return report;
  const shown = report.servers.map(({ name }) => aliases.get(name) ?? name);
  const rename = (name: string): string => {
    const alias = aliases.get(name) ?? name;
    return alias === name || shown.indexOf(alias) === shown.lastIndexOf(alias) ? alias : `${alias} (${name})`;
  };
  const renameKeys = <Value>(byServer: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(byServer).map(([name, value]) => [rename(name), value]));
  const inDifference = (difference: Difference): Difference => ({
    ...difference,
    values: renameKeys(difference.values),
    odd: difference.odd.map(rename),
    ...(difference.excerpts && { excerpts: renameKeys(difference.excerpts) }),
  });

  const { servers, differences, limits, minor, assets, addresses, affinity } = report;
  const renamed: Report = {
    ...report,
    servers: servers.map((row) => ({ ...row, name: rename(row.name) })).sort((a, b) => compareNames(a.name, b.name)),
    differences: differences.map(inDifference),
    limits: limits.map((limit) => (limit.servers ? { ...limit, servers: limit.servers.map(rename) } : limit)),
  };
  for (const field of ['compared', 'lacking', 'sessionKnownTo', 'without'] as const) {
    const names = report[field];
    if (names) renamed[field] = names.map(rename);
  }
  if (minor) renamed.minor = minor.map(inDifference);
  if (addresses) renamed.addresses = addresses.map((row) => ({ ...row, servers: row.servers.map(rename) }));
  if (assets) {
    renamed.assets = assets.map((asset) => ({
      ...asset,
      neededBy: asset.neededBy.map(rename),
      lacking: asset.lacking.map(rename),
      odd: asset.odd.map(rename),
      ...(asset.headers && { headers: asset.headers.map(inDifference) }),
    }));
  }
  if (affinity) {
    const strays = affinity.strays.map((stray) => ({ ...stray, from: rename(stray.from), to: rename(stray.to) }));
    renamed.affinity = { ...affinity, strays };
  }
  return renamed;
}
