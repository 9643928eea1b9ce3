import { sumOf } from '../text/collections.js';
import { counted, listed, listedBriefly } from '../text/words.js';
import { describeBrowsers, turnedAway, whyNotCompared } from './browsers/describe-browsers.js';
import { describeAffinity, describeAsset, describeStrays } from './describe-faults.js';
import { limitCodes, type Reader, sendSession, type Wording, wordingOf } from './limits.js';
import { sharedCache } from './sample/sample.js';
import type { Affinity, Asset, Limit, LimitCode, SurveyReport } from './types.js';

/** What a report leads with. */
export type Verdict =
  | { kind: 'running' }
  | { kind: 'unreachable' }
  /** These browsers are refused or fail while others are served, or a shared cache may give one another's page. */
  | { kind: 'browserFault'; turnedAway: string[] }
  | { kind: 'browsersNotCompared'; why: string }
  /** Every browser is served, and where the pages differ no cache will mix them up. */
  | { kind: 'browsersServed' }
  /** Only these servers know the user's session. */
  | { kind: 'session'; servers: string[] }
  /** These servers lack a file that others have. */
  | { kind: 'lacking'; servers: string[] }
  /** The first of the page's files that have a fault. */
  | { kind: 'file'; asset: Asset }
  /** These servers lack a text that the user asked for. */
  | { kind: 'without'; servers: string[] }
  /** No server is named, and the page comes in this many versions by turns. */
  | { kind: 'variants'; count: number }
  | { kind: 'odd'; servers: string[] }
  /** The servers differ, and no group of them is the largest. */
  | { kind: 'disagree' }
  /** `servers` is empty if no failure named its server. */
  | { kind: 'failing'; servers: string[]; failures: number }
  | { kind: 'strayed'; affinity: Affinity }
  /** The page was not compared, because of this one of the report's limits. */
  | { kind: 'obstacle'; limit: Limit }
  /** It was cancelled before its end. */
  | { kind: 'stopped' }
  /** Another number of servers was compared than the user expected. */
  | { kind: 'unmet'; expected: number }
  /** Nothing differs so far, but these servers answered and were not compared. */
  | { kind: 'partial'; servers: string[] }
  /** The pages agree, but some of their files were not checked, or a rate limit ended the survey. */
  | { kind: 'unchecked'; limit: Limit }
  /** The last round of a wait found no fault, but the farm had not come to rest when the wait ended. */
  | { kind: 'unsettled' }
  /** The page itself was compared on these servers, two or more unless one was expected, and nothing differs. */
  | { kind: 'same'; servers: string[] };

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export type Kind = Verdict['kind'];
export type VerdictOf<Of extends Kind> = Extract<Verdict, { kind: Of }>;

interface VerdictRule<Of extends Kind> {
  /** The verdict's fields, where it holds. */
  find: (report: SurveyReport) => Omit<VerdictOf<Of>, 'kind'> | false | undefined;
  say: (verdict: VerdictOf<Of>, report: SurveyReport, reader: Reader) => Wording;
  /** It fails the run wherever it holds, also when another verdict leads. */
  exitStatus?: 1 | 2;
  /** It fails the run although it says nothing against the farm. */
  isNoFault?: (report: SurveyReport) => boolean;
  tone: Tone | ((report: SurveyReport) => Tone);
  /** A reader who stops at the first lines must not miss it. */
  isAlwaysTold?: true;
  /** Where it holds and yet says nothing about the farm. */
  isMoot?: (report: SurveyReport) => boolean;
}

/** With one of these, the survey has not checked all that it was asked to. */
export const leavesUnchecked: readonly LimitCode[] = [
  'rate-limited',
  'files-capped',
  'files-refused',
  'files-unchecked',
];

const unfinished = ({ completed, requested, compared = [] }: SurveyReport): Wording => ({
  sentence:
    compared.length > 1
      ? 'The survey was stopped before its end, and had found no difference until then.'
      : `The page was not compared. The survey stopped after ${completed} of ${requested} requests.`,
});

/** Every verdict, with its sentence, its colour and its exit status. The first that holds leads the report. */
export const rules: { [Of in Kind]: VerdictRule<Of> } = {
  running: { find: ({ state }) => state === 'running' && {}, say: (_, report) => unfinished(report), tone: 'plain' },
  unreachable: {
    find: ({ state }) => state === 'unreachable' && {},
    say: (_, { url }) => ({
      sentence: 'Nothing answered, so the survey gave up.',
      popup: `Check that ${new URL(url).host} is still up.`,
    }),
    exitStatus: 2,
    tone: 'bad',
  },
  browserFault: {
    find(report) {
      const names = turnedAway(report).map(({ name }) => name);
      return (names.length > 0 || report.undeclared) && { turnedAway: names };
    },
    say(_, report) {
      const advice =
        report.undeclared &&
        `A shared cache may give one browser another's page. Send Vary: User-Agent, or Cache-Control: private.`;
      return { sentence: describeBrowsers(report).join(' '), command: advice, popup: advice };
    },
    exitStatus: 1,
    tone: 'warn',
  },
  browsersNotCompared: {
    find(report) {
      const why = report.browsers && whyNotCompared(report);
      return why !== undefined && { why };
    },
    say: ({ why }) => ({ sentence: `The browsers were not compared. ${why}` }),
    tone: 'plain',
  },
  browsersServed: {
    find: ({ browsers = [] }) => browsers.length > 0 && {},
    say: (_, report) => ({ sentence: describeBrowsers(report).join(' ') }),
    tone: 'good',
  },
  session: {
    find: ({ sessionKnownTo: servers }) => servers && { servers },
    say: ({ servers }, _, { list }) => ({
      sentence: `Only ${list(servers)} ${servers.length === 1 ? 'knows' : 'know'} this session, and the other servers turned it away.`,
      command: 'Check that they share their sessions and keys.',
      popup: 'Losing affinity signs you out. Check that they share the session store and its keys.',
    }),
    exitStatus: 1,
    tone: 'warn',
  },
  lacking: {
    find: ({ lacking: servers }) => servers && { servers },
    say: ({ servers }, _, { list }) => ({
      sentence: `${list(servers)} ${servers.length === 1 ? 'lacks' : 'lack'} this file, which the other servers have.`,
    }),
    exitStatus: 1,
    tone: 'warn',
  },
  file: {
    find: ({ assets: [asset] = [] }) => asset && { asset },
    say: ({ asset }, report, reader) => ({ sentence: describeAsset(asset, report, reader) }),
    exitStatus: 1,
    tone: 'bad',
    isAlwaysTold: true,
  },
  without: {
    find: ({ without: servers }) => servers && { servers },
    say: ({ servers }, _, { list }) => ({
      sentence:
        servers.join() === sharedCache
          ? 'A shared cache still gives a page that lacks a text which it must contain.'
          : `${list(servers)} ${servers.length === 1 ? 'lacks' : 'lack'} a text that the page must contain.`,
    }),
    exitStatus: 1,
    tone: 'warn',
    isAlwaysTold: true,
  },
  variants: {
    find: ({ variants: count = 0 }) => count > 1 && { count },
    say(_, report, reader) {
      const { servers } = report;
      const times = `${listed(servers.map(({ count }) => `${count}`))} times of ${sumOf(servers, ({ count }) => count)}`;
      return {
        ...wordingOf({ code: 'no-names' }, report, reader),
        sentence: `The page comes in ${servers.length} versions, ${times}. Either the servers differ, or the site runs an experiment.`,
      };
    },
    exitStatus: 1,
    tone: 'warn',
  },
  odd: {
    find({ differences }) {
      const servers = [...new Set(differences.flatMap(({ odd }) => odd))];
      return servers.length > 0 && { servers };
    },
    say: ({ servers }, report, { list }) => ({
      sentence: `Odd ${servers.length === 1 ? 'one' : 'ones'} out: ${list(servers)}. ${differIn(report)}.`,
    }),
    exitStatus: 1,
    tone: 'warn',
  },
  disagree: {
    find: ({ differences }) => differences.length > 0 && {},
    say(_, report) {
      const statuses = new Set(
        report.differences.flatMap(({ field, values }) => (field === 'status' ? Object.values(values) : [])),
      );
      if (statuses.size === 1) return { sentence: `The same request gets ${[...statuses].join()} by turns.` };
      return { sentence: `${differIn(report)}, and no group of them is the largest.` };
    },
    exitStatus: 1,
    tone: 'warn',
  },
  failing: {
    find({ servers, unnamed }) {
      const failing = servers.filter(({ failures }) => failures > 0);
      const failures = failing.reduce((sum, server) => sum + server.failures, unnamed?.failures ?? 0);
      return failures > 0 && { servers: failing.map(({ name }) => name), failures };
    },
    say({ servers, failures }, { addresses, unnamed, completed }, { list }) {
      const failingAddresses = addresses?.filter((row) => row.failures > 0).map(({ address }) => address) ?? [];
      const places = failingAddresses.length > 0 ? failingAddresses : servers;
      const where = places.length > 0 ? `, ${!addresses && unnamed?.failures ? 'some ' : ''}on ${list(places)}` : '';
      return { sentence: `${Math.min(failures, completed)} of ${counted(completed, 'request')} failed${where}.` };
    },
    exitStatus: 1,
    tone: 'bad',
    isAlwaysTold: true,
    // Some challenges come with a 503.
    isMoot: ({ limits, compared = [] }) => compared.length < 2 && limits.some(({ cause }) => cause === 'challenge'),
  },
  strayed: {
    find: ({ affinity }) => affinity && affinity.strayed > 0 && { affinity },
    say: ({ affinity }, _, reader) => ({
      sentence: describeAffinity(affinity),
      popup: describeStrays(affinity, reader).join(' '),
    }),
    exitStatus: 1,
    tone: 'warn',
  },
  stopped: {
    find: ({ state }) => state === 'cancelled' && {},
    say: (_, report) => unfinished(report),
    // What was left unasked may have been the fault.
    exitStatus: 1,
    isNoFault: () => true,
    tone: 'plain',
  },
  obstacle: {
    find({ limits, servers, compared = [], demands: { expected } = {} }) {
      const inTheWay = limits.filter(({ code }) => code !== 'no-names' || servers.length < 2);
      const [first] = limitCodes.flatMap((code) => inTheWay.filter((limit) => limit.code === code));
      return compared.length < fewestOf(expected) && { limit: first ?? { code: 'too-few-samples', servers: [] } };
    },
    say({ limit }, report, reader) {
      const isOnePage = limit.code === 'no-names' && report.variants === 1;
      const start = isOnePage
        ? 'Every answer gave the same page, but the servers were not compared.'
        : 'The page was not compared.';
      return after(start, wordingOf(limit, report, reader));
    },
    tone: 'plain',
  },
  unmet: {
    find: ({ compared = [], variants = 0, demands: { expected } = {} }) =>
      expected !== undefined && expected !== compared.length && variants < 2 && { expected },
    say({ expected }, { compared = [] }) {
      const found =
        compared.length === 0
          ? 'none'
          : `${compared.length} (${compared.length > 6 ? listedBriefly(compared) : compared.join(', ')})`;
      return { sentence: `Expected ${counted(expected, 'server')}, and ${found} gave the page and could be compared.` };
    },
    exitStatus: 1,
    isNoFault: (report) => Boolean(rules.obstacle.find(report) || rules.stopped.find(report)),
    tone: 'warn',
    isAlwaysTold: true,
  },
  partial: {
    find({ limits }) {
      const servers = limits.find(({ code }) => code === 'too-few-samples')?.servers;
      return servers && { servers };
    },
    say({ servers }, report, reader) {
      const { length } = report.compared ?? [];

      const start = `Only ${length} of the ${length + servers.length} servers that answered were compared, and those agree.`;
      return after(start, wordingOf({ code: 'too-few-samples', servers }, report, reader));
    },
    tone: 'plain',
  },
  unchecked: {
    find({ limits }) {
      const [limit] = leavesUnchecked.flatMap((code) => limits.filter((limit) => limit.code === code));
      return limit && { limit };
    },
    say: ({ limit }, report, reader) => wordingOf(limit, report, reader),
    tone: 'plain',
  },
  unsettled: {
    find: ({ wait }) => wait && wait.end !== 'passed' && {},
    say: (_, { wait }) => ({
      sentence: wait?.unsteady
        ? `${listedBriefly(wait.unsteady)} kept dropping out.`
        : 'The last round found no difference, but the farm had not come to rest.',
    }),
    exitStatus: 1,
    isNoFault: ({ wait }) => !wait?.unsteady,
    tone: 'warn',
  },
  same: {
    find: ({ compared: servers = [], demands: { expected } = {} }) =>
      servers.length >= fewestOf(expected) && { servers },
    say({ servers: { length } }, { signInForm }) {
      if (length === 1) return { sentence: 'The one server that was expected gave the page.' };
      if (!signInForm) return { sentence: `No differences found among ${length} servers.` };
      return {
        sentence: `Only a sign-in form was compared, and it is the same on ${length} servers.`,
        command: sendSession,
      };
    },
    tone: ({ signInForm }) => (signInForm ? 'plain' : 'good'),
  },
};

function after(start: string, wording: Wording): Wording {
  return { ...wording, sentence: `${start} ${wording.sentence}` };
}

/** It takes two servers to compare, unless the user knows that there is only one. */
function fewestOf(expected: number | undefined): number {
  return expected === 1 ? 1 : 2;
}

function differIn({ differences }: SurveyReport): string {
  return `The servers differ in ${listedBriefly(differences.map(({ field }) => field))}`;
}
