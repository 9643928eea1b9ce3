import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { surveyFarm } from '../../src/node/survey-from-node.js';
import { findVerdict, foundFault } from '../../src/survey/verdict.js';
import { laneCount, laneHeader } from '../support/real-farm/application-farm.js';
import { serverNames, staleServer } from '../support/real-farm/configs.js';
import { djangoHeading, signInToDjango, startDjangoFarm } from '../support/real-farm/django.js';
import { dokuWikiCredit, startDokuWikiFarm } from '../support/real-farm/dokuwiki.js';

const surveyCount = Number(process.env.SURVEYS ?? 5);
const timeLimitMs = 15_000 * surveyCount;

/** Several run at once, to share their pauses. */
async function surveyRepeatedly(url, headers) {
  const lanes = Array.from({ length: Math.min(laneCount, surveyCount) }, async (_, lane) => {
    const reports = [];
    for (let run = lane; run < surveyCount; run += laneCount) {
      reports.push(await surveyFarm({ url, headers: { ...headers, [laneHeader]: `${lane}` } }));
    }
    return reports;
  });
  const reports = (await Promise.all(lanes)).flat();
  expect(reports).toHaveLength(surveyCount);
  return reports;
}

function useFarm(start, options) {
  const farm = {};
  beforeAll(async () => void Object.assign(farm, await start(options)));
  afterAll(() => farm.stop?.());
  return farm;
}

const signedIn = async ({ origin }) => ({ cookie: (await signInToDjango(origin)).cookie });
const signedOut = () => ({});

describe.each([
  {
    application: 'Django’s admin',
    start: startDjangoFarm,
    wording: djangoHeading,
    pages: [
      ['signed out', '/admin/login/', signedOut],
      ['signed in', '/admin/password_change/', signedIn],
    ],
  },
  {
    application: 'DokuWiki',
    start: startDokuWikiFarm,
    wording: dokuWikiCredit,
    pages: [['on its start page', '/doku.php', signedOut]],
  },
])('$application', ({ start, wording, pages }) => {
  const healthy = useFarm(start);
  const changed = useFarm(start, { changed: staleServer });

  describe.each(pages)('%s', { timeout: timeLimitMs }, (_title, path, headersFor) => {
    it('raises nothing on a healthy farm', async () => {
      for (const report of await surveyRepeatedly(healthy.origin + path, await headersFor(healthy))) {
        expect(report).toMatchObject({ differences: [], limits: [] });
        expect(findVerdict(report)).toEqual({ kind: 'same', servers: serverNames });
      }
    });

    it('names the server with a changed template, and quotes the change', async () => {
      for (const report of await surveyRepeatedly(changed.origin + path, await headersFor(changed))) {
        expect(findVerdict(report)).toEqual({ kind: 'odd', servers: [staleServer] });
        expect(report.differences.find(({ field }) => field === 'body').excerpts).toEqual({
          'web-01': [expect.stringContaining(wording.usual)],
          'web-02': [expect.stringContaining(wording.changed)],
          'web-03': [expect.stringContaining(wording.usual)],
        });
      }
    });
  });
});

describe('Django with sessions in each server’s memory', () => {
  const farm = useFarm(startDjangoFarm, { sessions: 'per-server' });

  it('turns a plain survey away to its sign-in page, and keeps each cookie on its server', async () => {
    const report = await surveyFarm({ url: `${farm.origin}/admin/`, sticky: true });
    const limit = { code: 'redirected', status: 302, cause: 'sign-in', detail: `${farm.origin}/admin/login/` };
    expect(findVerdict(report)).toEqual({ kind: 'obstacle', limit });
    expect(report.affinity).toEqual({ cookie: 'SERVERID', sent: 30, strayed: 0, strays: [] });
    expect(foundFault(report)).toBe(false);
  });

  it('knows the session on one server only', async () => {
    const { cookie, server } = await signInToDjango(farm.origin);
    const report = await surveyFarm({ url: `${farm.origin}/admin/`, headers: { cookie } });
    expect(findVerdict(report)).toEqual({ kind: 'session', servers: [server] });
  });
});
