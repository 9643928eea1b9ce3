import fc from 'fast-check';
import { expect, test } from 'vitest';
import { viewPage } from '../../../src/page/view-page.js';
import { viewVisits } from '../../../src/page/view-visits.js';
import { settingsFor } from '../../../src/settings/settings-for.js';
import { SimulatedBackground } from '../../support/simulated-background.js';
import { anyStep, SimulatedTab } from '../../support/simulated-tab.js';

const settingsOf = (url) => settingsFor(url, []);
const anyBrowser = fc.constantFrom('chrome', 'firefox');
const anySteps = fc.array(anyStep, { minLength: 1, maxLength: 16, size: 'max' });
const anyDelays = fc.array(fc.nat(12), { minLength: 1, maxLength: 40, size: 'max' });
const numRuns = Number(process.env.RUNS ?? 1000);

function simulate(browser, steps) {
  const tab = new SimulatedTab(browser);
  tab.perform({ action: 'browserPage', pause: 1 });
  for (const step of steps) tab.perform(step);
  return tab;
}

/** Each event comes up to twelve places late, but no listener's events overtake each other. */
function reorder(events, delays) {
  const due = new Map();
  return events
    .map((event, index) => {
      const listener = `${event.api} ${event.step}`;
      due.set(listener, Math.max(due.get(listener) ?? 0, index + delays[index % delays.length]));
      return { event, at: due.get(listener) };
    })
    .sort((a, b) => a.at - b.at)
    .map(({ event }) => event);
}

/** At each of `stops`, the background is stopped, loses that many events, and wakes with what it had stored. */
function hear(browser, events, stops = new Map()) {
  const background = new SimulatedBackground(browser);
  let deafUntil = 0;
  for (const [index, event] of events.entries()) {
    if (stops.has(index)) {
      background.restart();
      deafUntil = index + stops.get(index);
    }
    if (index >= deafUntil) background.hear(event);
  }
  return background.history;
}

function nameOnScreen(tab, history) {
  const screen = { documentId: tab.shown, url: tab.documents.get(tab.shown).url, hasAccess: true, watchingSince: 0 };
  return viewPage(history, screen, settingsOf).response?.server?.name;
}

test('every ordering of events ends on the true server, on screen and among the recent pages', () => {
  fc.assert(
    fc.property(anyBrowser, anySteps, anyDelays, (browser, steps, delays) => {
      const tab = simulate(browser, steps);
      const history = hear(browser, reorder(tab.events, delays));
      expect(nameOnScreen(tab, history)).toBe(tab.documents.get(tab.shown).server);
      for (const { documentId, address, response } of viewVisits(history, settingsOf)) {
        expect(tab.documents.get(documentId).pages).toContainEqual({
          url: address.href,
          server: response?.server?.name,
        });
      }
    }),
    { numRuns },
  );
});

test('the page after a refresh keeps its name when old facts are forgotten', () => {
  const tab = simulate('firefox', [
    { action: 'staleWhileRevalidate', path: 'a', n: 2, pause: 1 },
    ...Array(8).fill({ action: 'load', path: 'a', n: 0, pause: 1 }),
  ]);
  const visits = viewVisits(hear('firefox', tab.events), settingsOf);
  expect(visits.map(({ response }) => response?.server?.name)).toEqual(
    visits.map(({ documentId }) => tab.documents.get(documentId).server),
  );
  expect(visits).toHaveLength(9);
});

test('stopping the background at any points never ends on a wrong name', () => {
  fc.assert(
    fc.property(anyBrowser, anySteps, anyDelays, fc.array(fc.nat(70)), (browser, steps, delays, stops) => {
      const tab = simulate(browser, steps);
      const history = hear(browser, reorder(tab.events, delays), new Map(stops.map((index) => [index, 0])));
      expect([tab.documents.get(tab.shown).server, undefined]).toContain(nameOnScreen(tab, history));
    }),
    { numRuns },
  );
});

test('a background that is stopped whenever it is idle names every page', () => {
  fc.assert(
    fc.property(anyBrowser, anySteps, (browser, steps) => {
      const tab = simulate(browser, []);
      const stops = new Map();
      for (const step of steps) {
        if (step.pause >= 5000) stops.set(tab.events.length, 0);
        tab.perform(step);
      }
      expect(nameOnScreen(tab, hear(browser, tab.events, stops))).toBe(tab.documents.get(tab.shown).server);
    }),
    { numRuns: numRuns / 4 },
  );
});

// Without its call, a change of page looks like a bare pushState. Without its pushState, the call looks like a poll.
test("killing the background never ends on a wrong name, but a lost call or pushState cannot be known, and may leave the document's earlier page named", () => {
  fc.assert(
    fc.property(anyBrowser, anySteps, fc.nat(), (browser, steps, at) => {
      const tab = simulate(browser, steps);
      const index = tab.events.length - 1 - (at % Math.min(24, tab.events.length));
      const { step, details } = tab.events[index];
      const { server, pages } = tab.documents.get(tab.shown);
      const isWithinPage = details.documentId === tab.shown && (step === 'pushed' || details.type === 'xmlhttprequest');
      const allowed = isWithinPage ? pages.map((page) => page.server) : [server];
      expect([...allowed, undefined]).toContain(nameOnScreen(tab, hear(browser, tab.events, new Map([[index, 1]]))));
    }),
    { numRuns },
  );
});

test.each([
  ...[0, 1, 2, 3, 4].map((n) => ['firefox', 'staleWhileRevalidate', n]),
  ...Array.from({ length: 15 }, (_, n) => ['chrome', 'hammerReload', n]),
  ['firefox', 'hammerReload', 0],
  ['firefox', 'openWindow', 0],
])('in %s, no one lost event of %s (%i) gives any of its documents a wrong name', (browser, action, n) => {
  const tab = simulate(browser, [
    { action: 'load', path: 'a', pause: 1 },
    { action, path: 'a', n, pause: 50 },
  ]);
  for (const index of tab.events.keys()) {
    const history = hear(browser, tab.events, new Map([[index, 1]]));
    for (const [shown, { server }] of tab.documents)
      expect([server, undefined], `event ${index}`).toContain(nameOnScreen({ ...tab, shown }, history));
  }
});

test.each(['fetchThenPush', 'fetchAfterPush'])(
  '%s gives no name where its move to a new address was lost',
  (action) => {
    const tab = simulate('chrome', [
      { action: 'load', path: 'a', pause: 1 },
      { action, path: 'b', n: 1, pause: 1 },
    ]);
    const lost = tab.events.findIndex(({ step }) => step === 'pushed');
    expect(nameOnScreen(tab, hear('chrome', tab.events, new Map([[lost, 1]])))).toBeUndefined();
  },
);

test('a response whose commit was lost is not given to a later page whose response was lost', () => {
  const anyLoad = fc.record({
    action: fc.constantFrom('load', 'load', 'redirect', 'goBack'),
    path: fc.constantFrom('a', 'a', 'b'),
    n: fc.nat(30),
    pause: fc.constant(5000),
  });
  const anyKills = fc.array(fc.tuple(fc.nat(24), fc.nat(4)), { minLength: 2, maxLength: 6 });
  fc.assert(
    fc.property(anyBrowser, fc.array(anyLoad, { minLength: 2, maxLength: 6 }), anyKills, (browser, steps, kills) => {
      const tab = simulate(browser, steps);
      const history = hear(browser, tab.events, new Map(kills));
      expect([tab.documents.get(tab.shown).server, undefined]).toContain(nameOnScreen(tab, history));
    }),
    { numRuns: numRuns * 3 },
  );
});

test('a document that changes its page without end stays right and bounded, in every ordering', () => {
  const withinPage = fc.record({
    action: fc.constantFrom('fetchThenPush', 'fetchAfterPush', 'barePush', 'barePush', 'backWithinPage'),
    path: fc.constantFrom(...'abcdef'),
    n: fc.nat(30),
    pause: fc.constantFrom(1, 5000),
  });
  const longVisit = fc.array(withinPage, { minLength: 20, maxLength: 120, size: 'max' });
  const slightDelays = fc.array(fc.nat(3), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(anyBrowser, longVisit, slightDelays, (browser, steps, delays) => {
      const tab = simulate(browser, [{ action: 'load', path: 'a', pause: 1 }, ...steps]);
      const history = hear(browser, reorder(tab.events, delays));
      expect(nameOnScreen(tab, history)).toBe(tab.documents.get(tab.shown).server);
      expect(history.length).toBeLessThan(90);
    }),
    { numRuns: numRuns / 10 },
  );
});

test('a history stays bounded however long the tab lives', () => {
  for (const browser of ['chrome', 'firefox']) {
    const endless = fc.sample(anyStep, 600);
    const downloads = Array.from({ length: 200 }, () => ({ action: 'download', path: 'file', n: 0, pause: 50 }));
    const tab = simulate(browser, [...endless, { action: 'load', path: 'a', pause: 50 }, ...downloads]);
    const history = hear(browser, tab.events);
    expect(history.length).toBeLessThan(200);
    expect(nameOnScreen(tab, history)).toBe(tab.documents.get(tab.shown).server);
  }
});
