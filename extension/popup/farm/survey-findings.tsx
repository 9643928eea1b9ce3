import type { JSX } from 'preact';
import { shortAddress } from '../../../src/http/addresses.js';
import { isReadByRule } from '../../../src/origin/rules.js';
import { describeFurtherAssets } from '../../../src/survey/describe-faults.js';
import { invitesSignIn, surveyCommand, type TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import type { Difference } from '../../../src/survey/types.js';
import { wasTurnedAway } from '../../../src/survey/verdict.js';
import { Button, CopyButton, LinkButton, Paragraphs } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { Fold } from '../parts/section.js';
import { candidateFor, CandidateOffer } from '../server/candidate-offer.js';
import { caveats, leadOf, type ListServers, placesOf, popupReader, remarks, surveyedText } from './describe-survey.js';
import type { SurveyAgain } from './survey-controls.js';

interface FindingsProps {
  tab: TabModel;
  survey: TabSurvey;
}

const listedServers = 4;
const offeredCandidates = 2;
const unfoldedDifferences = 5;

/** One sentence, then what to do next, and then the evidence. */
export function SurveyFindings({ tab, survey, again }: FindingsProps & { again: SurveyAgain }): JSX.Element {
  const reader = popupReader(tab, survey, listedServers);
  const { list } = reader;
  const lead = leadOf(survey, reader);
  const { differences, signedIn, minor } = survey;
  const files = describeFurtherAssets(survey, reader);
  const folded = differences.slice(unfoldedDifferences);
  const offersSignIn = invitesSignIn(survey) && !signedIn;
  const needsSignIn = wasTurnedAway(survey) || survey.state === 'unreachable';
  const signIn = (): void => again({ signedIn: true });
  return (
    <div class="findings stack" role="status">
      <div class={`notice stack ${lead.tone}`}>
        <strong class="verdict">{lead.sentence}</strong>
        {lead.advice !== undefined && <p class="advice">{lead.advice}</p>}
        {lead.needsCommand && <Command tab={tab} survey={survey} />}
        <Differences differences={differences.slice(0, unfoldedDifferences)} list={list} />
        {folded.length > 0 && (
          <Fold summary={t('moreDifferences', folded.length)}>
            <Differences differences={folded} list={list} />
          </Fold>
        )}
        <Paragraphs class="advice" texts={lead.also.map(({ sentence }) => sentence)} />
        {files.length > 0 && (
          <Fold summary={t('moreFiles', (survey.assets?.length ?? 1) - 1)}>
            <Paragraphs class="advice" texts={files} />
          </Fold>
        )}
        {offersSignIn && needsSignIn && (
          <p class="line next-step">
            <Button text={t('surveySignedIn')} class={lead.exitStatus === 1 ? undefined : 'primary'} onClick={signIn} />
            <span class="grow">{t(survey.state === 'unreachable' ? 'withCertificateHelp' : 'signedInHelp')}</span>
          </p>
        )}
        {survey.problem === undefined && (
          <p class="basis">{surveyedText(survey, shortAddress(new URL(survey.url), tab.page.address))}</p>
        )}
      </div>
      {offersSignIn && !needsSignIn && (
        <p class="remark">
          <LinkButton text={t('surveySignedIn')} title={t('signedInHelp')} onClick={signIn} />
        </p>
      )}
      {remarks(survey, lead, reader).map(({ text, tone }) => (
        <p key={text} class={tone ? `remark notice ${tone}` : 'remark'}>
          {text}
        </p>
      ))}
      {minor && (
        <Fold class="more minor" summary={t('minorFields', minor.map(({ field }) => field).join(', '))}>
          <Differences differences={minor} list={list} />
        </Fold>
      )}
      <Candidates tab={tab} survey={survey} />
    </div>
  );
}

/** The headers that look like names, unless the user has chosen one or the top of the popup offers it already. */
function Candidates({ tab, survey }: FindingsProps): JSX.Element {
  const address = new URL(survey.url);
  const { host } = address;
  const { rules } = tab.settingsOf(address);
  const { candidates = [] } = survey;
  const chosen = candidates.find(({ header }) => isReadByRule(header, rules));
  if (chosen) return <p class="remark">{t('surveyAgainByName', chosen.header)}</p>;

  const offered = candidateFor(tab);
  const others = candidates.filter(
    ({ header }) => offered?.host !== host || offered.header.toLowerCase() !== header.toLowerCase(),
  );
  return (
    <>
      {others.slice(0, offeredCandidates).map((candidate) => (
        <CandidateOffer key={candidate.header} tab={tab} host={host} {...candidate} />
      ))}
    </>
  );
}

export function SurveyCaveats({ tab, survey }: FindingsProps): JSX.Element {
  const reader = popupReader(tab, survey, listedServers);
  const sentences = caveats(survey, leadOf(survey, reader), reader);
  return <p class="findings muted aside">{survey.problem === undefined && sentences.join(' ')}</p>;
}

function Command({ tab, survey }: FindingsProps): JSX.Element {
  const { rules } = tab.settingsOf(new URL(survey.url));
  const command = surveyCommand(survey, rules, navigator.userAgent.includes('Windows') ? 'windows' : 'posix');
  return (
    <>
      <p class="line command">
        <code class="grow">{command}</code>
        <CopyButton label={t('copy')} text={() => command} />
      </p>
      {survey.signedIn && <p class="advice">{t('commandHasNoCookies')}</p>}
    </>
  );
}

function Differences({ differences, list }: { differences: Difference[]; list: ListServers }): JSX.Element | null {
  if (differences.length === 0) return null;
  return (
    <dl class="differences">
      {differences.map((difference) => (
        <div key={difference.field} class={difference.excerpts && 'quoted'}>
          <dt>{difference.field}</dt>
          {placesOf(difference, list).map((variants, place) => (
            <dd key={place}>
              {variants.map(({ servers, before, changed, after }) => (
                <p key={servers}>
                  <bdi>{servers}:</bdi>{' '}
                  <code>
                    {before}
                    {changed !== '' && <mark>{changed}</mark>}
                    {after}
                  </code>
                </p>
              ))}
            </dd>
          ))}
        </div>
      ))}
    </dl>
  );
}
