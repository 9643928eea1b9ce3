import type { JSX } from 'preact';
import { routeText } from '../../../src/affinity/routes.js';
import { concerns, hostOf, sendsHeader, steers, type Switch } from '../../../src/affinity/switches.js';
import { pageBeforeSignIn, switchOutcome, type SwitchOutcome } from '../../../src/page/switch-outcome.js';
import { offerAt, whyNoSwitch } from '../../../src/survey/tab/switch-offers.js';
import { isOfThisPage } from '../../../src/survey/tab/tab-survey.js';
import { ask } from '../../messages.js';
import { Button, OptionsLink, type Run } from '../../ui/controls.js';
import { clockTime } from '../../ui/describe-finding.js';
import { type MessageKey, t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { Fold } from '../parts/section.js';
import { appearanceIn, shortNameIn } from '../parts/server-name.js';

interface SwitchProps {
  tab: TabModel;
  /** On the application to switch. Its path counts, since two pools can share a host. */
  address: URL;
  run: Run;
}

export function SwitchButton({ tab, address, run, server }: SwitchProps & { server: string }): JSX.Element | null {
  const { targets, application } = offerAt(address, tab);
  const page = tab.page.address;
  if (!page || !targets.includes(server)) return null;
  const { name } = appearanceIn(tab, address, server);
  const isPage = address.host === page.host && address.pathname === page.pathname;
  const short = shortNameIn(tab, name);
  // Voice control needs the label to hold the visible text.
  const spoken = short === name ? name : `${short} (${name})`;
  return (
    <button
      type="button"
      class="link"
      aria-label={isPage ? t('switchTo', spoken) : t('switchOn', spoken, placeName(address.host, application.path))}
      onClick={() => run(ask('switchServer', { tabId: tab.id, origin: page.origin, server, address: address.href }))}
    >
      <span class="clip">{t('switchTo', short)}</span>
    </button>
  );
}

export function placeName(host: string, path: string): string {
  return path === '/' ? host : host + path;
}

/** Each switch that bears on the tab, with its Undo. */
export function SwitchStatus({ tab, run }: Omit<SwitchProps, 'address'>): JSX.Element {
  const origin = tab.page.address?.origin ?? '';
  return (
    <>
      {tab.switches.map((serverSwitch) => {
        const { application } = serverSwitch;
        const routedTab = steers(serverSwitch, tab.id) ? undefined : serverSwitch.tabId;
        const { tone, sentences } = describeSwitch(tab, serverSwitch);
        const undo = (): void => run(ask('undoSwitch', { tabId: tab.id, origin, application, routedTab }));
        return (
          <p key={`${application} ${routedTab ?? ''}`} class={`notice line ${tone}`}>
            <span class="grow" role="status">
              {sentences.join(' ')}
            </span>
            <Button
              text={t('undo')}
              aria-label={t('undoSwitchOf', nameIn(tab, serverSwitch, serverSwitch.server))}
              onClick={undo}
            />
          </p>
        );
      })}
    </>
  );
}

interface Status {
  tone: string;
  sentences: string[];
}

function describeSwitch(tab: TabModel, serverSwitch: Switch): Status {
  const isOwn = steers(serverSwitch, tab.id);
  const isHere = isOwn && concerns(serverSwitch, tab.page.address);
  const { tone, sentences } = isHere ? describeOutcome(tab, serverSwitch) : { tone: '', sentences: [] };
  if (pageBeforeSignIn(serverSwitch, tab.id, tab.page) !== undefined)
    sentences.push(t('switchLedAway', nameIn(tab, serverSwitch, serverSwitch.server)));
  if (sendsHeader(serverSwitch)) {
    const values = [routeText(serverSwitch.route), hostOf(serverSwitch), clockTime(serverSwitch.endsAt)];
    sentences.push(t(isOwn ? 'routeInForce' : 'routeInOtherTab', ...values));
    if (serverSwitch.withholdsPins) sentences.push(t('routeWithholdsPins'));
  }
  return { tone, sentences };
}

function describeOutcome(tab: TabModel, serverSwitch: Switch): Status {
  const { outcome, isPage, unconfirmed, server = '' } = switchOutcome(serverSwitch, tab);
  const place = placeName(hostOf(serverSwitch), new URL(serverSwitch.application).pathname);
  const values = [nameIn(tab, serverSwitch, serverSwitch.server), nameIn(tab, serverSwitch, server), place];
  const { address } = tab.page;
  const isOtherPool =
    isPage &&
    !serverSwitch.route &&
    address &&
    address.origin + offerAt(address, tab).application.path !== serverSwitch.application;
  if (outcome !== 'waiting' && (isOtherPool || (outcome === 'unproven' && !isPage))) {
    return { tone: '', sentences: [t('unprovenCallSwitch', ...values)] };
  }
  const tone = { waiting: '', held: 'good', missed: 'bad', unproven: 'warn' }[outcome];
  const sentences = [t(sentenceFor(outcome, isPage, sendsHeader(serverSwitch)), ...values)];
  // Such a name only repeats what the switch wrote.
  if (outcome === 'held' && unconfirmed === 'carried') sentences.push(t('heldByCookieAlone'));
  if (outcome === 'missed' && sendsHeader(serverSwitch) && tab.page.response?.byWorker)
    sentences.push(t('routePassedByWorker'));
  return { tone, sentences };
}

function sentenceFor(outcome: SwitchOutcome, isPage: boolean, hasHeader: boolean): MessageKey {
  if (outcome !== 'waiting' && !isPage) return `${outcome}CallSwitch`;
  return outcome === 'unproven' && hasHeader ? 'unprovenRouteSwitch' : `${outcome}Switch`;
}

function nameIn(tab: TabModel, { application }: Switch, server: string): string {
  return appearanceIn(tab, new URL(application), server).name;
}

/** Folded away, since most who survey a farm do not want to switch. */
export function WhyNoSwitch({ tab, address }: Omit<SwitchProps, 'run'>): JSX.Element | null {
  const survey = tab.survey && isOfThisPage(tab.survey, tab.page) ? tab.survey : undefined;
  const why = whyNoSwitch(offerAt(address, tab), tab, survey);
  if (!why) return null;
  return (
    <Fold class="more aside" summary={t('wantToSwitch')}>
      <p class="muted">
        {t(`noSwitch${why.reason}`, ...why.details)} <OptionsLink hash="#sites" text={t('addRoute')} />
      </p>
    </Fold>
  );
}
