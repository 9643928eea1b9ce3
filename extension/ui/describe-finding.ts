import type { Finding } from '../../src/findings/findings.js';
import { isMissingFile, type MissingFile } from '../../src/findings/missing-file.js';
import type { BuildOnServer, MixedBuilds } from '../../src/findings/mixed-builds.js';
import { describeLostAffinity } from './describe-lost-affinity.js';
import { shortPath } from './describe-requests.js';
import { t } from './t.js';

export interface FindingText {
  /** For the tooltip. Absent where its line about a failed request says the same. */
  line?: string;
  /** For the popup and the report. */
  sentence: string;
}

export function describeFinding(finding: Finding): FindingText {
  switch (finding.kind) {
    case 'mixedBuilds':
      return describeMixedBuilds(finding);
    case 'lostAffinity':
      return describeLostAffinity(finding);
    case 'missingFile':
      return describeMissingFile(finding);
  }
}

function describeMixedBuilds({ expected, found, request, isAgainstPage }: MixedBuilds): FindingText {
  const values = [buildText(expected), shortPath(request), buildText(found)];
  return isAgainstPage
    ? {
        line: t('mixedBuildsLine', ...values),
        sentence: t(isMissingFile(request) ? 'mixedBuildsMissing' : 'mixedBuilds', ...values),
      }
    : { line: t('mixedApiLine', ...values), sentence: t('mixedApi', ...values) };
}

function buildText({ build, server }: BuildOnServer): string {
  return server === undefined ? build : t('buildOnServer', build, server);
}

function describeMissingFile({ server = t('theServer'), request }: MissingFile): FindingText {
  const answer = request.fault === 'html' ? t('withHtml') : (request.status ?? '');
  return { sentence: t('missingFile', server, shortPath(request), answer) };
}
