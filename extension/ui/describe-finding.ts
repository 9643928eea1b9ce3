import { routeText } from '../../src/affinity/routes.js';
import { hostOf, sendsHeader, type Switch } from '../../src/affinity/switches.js';
import type { Finding, LostAffinity, MissingFile } from '../../src/page/findings/findings.js';
import type { BuildOnServer, MixedBuilds } from '../../src/page/findings/mixed-builds.js';
import type { PageEvidence } from '../../src/page/findings/page-evidence.js';
import { isMissingFile } from '../../src/page/requests/request-log.js';
import type { SettingsOf } from '../../src/page/site-memory.js';
import { aliasOf } from '../../src/settings/settings-for.js';
import { truncate } from '../../src/text/printable.js';
import { describeContrast, type FindingText } from './describe-contrast.js';
import { shortPath } from './describe-requests.js';
import { t } from './t.js';

export function describeFinding(evidence: PageEvidence, finding: Finding): FindingText {
  switch (finding.kind) {
    case 'mixedBuilds':
      return describeMixedBuilds(finding);
    case 'lostAffinity':
      return describeLostAffinity(finding);
    case 'missingFile':
      return describeMissingFile(finding);
    default:
      return describeContrast(evidence, finding);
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

function describeLostAffinity({ cause, from, to, cookie, attribute = '', call }: LostAffinity): FindingText {
  const what = call === undefined ? t('movedPage', from, to) : t('movedCall', from, to, call);
  return {
    line: call === undefined ? t('movedLine', from) : t('movedCallLine', from, call, to),
    sentence: `${what} ${t(`moved_${cause}`, cookie, attribute)}`,
  };
}

const maxRouteLength = 60;

/** A tooltip line for each header that a tab is sending. */
export function routeLines(switches: readonly Switch[], settingsOf: SettingsOf): string[] {
  return switches.filter(sendsHeader).map((serverSwitch) => {
    const name = aliasOf(serverSwitch.server, settingsOf(new URL(serverSwitch.application)));
    return t(
      'routeLine',
      name,
      truncate(routeText(serverSwitch.route), maxRouteLength),
      hostOf(serverSwitch),
      clockTime(serverSwitch.endsAt),
    );
  });
}

export function clockTime(time: number): string {
  return new Date(time).toLocaleTimeString(undefined, { timeStyle: 'short' });
}
