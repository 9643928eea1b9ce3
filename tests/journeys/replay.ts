import { type Finding, findingsOf } from '../../src/page/findings/findings.js';
import { RecorderPlayer } from '../support/players.js';
import { draw } from './random.js';
import { type Balancing, isPageOrCall, isRequest, type Recording, serverHeader } from './recording.js';

/** Names for the responses of a healthy recording, as if another farm had sent them. */
export interface Assignment {
  servers: number;
  balancing: Balancing;
  /** Whether assets take turns too. If not, as when another pool serves them, their names are drawn at random. */
  turns: 'all' | 'pages-and-calls';
  seed: number;
}

export interface SeenFinding {
  /** When it first showed. */
  time: number;
  finding: Finding;
  blamed: string[];
}

const glanceMilliseconds = 3000;

/**
 * The assignment with this number. A round robin of one size differs from the next only in its names, so the first 18
 * are all the round robins of 2 to 10 servers, and the rest are random.
 */
export function assignmentOf(seed: number): Assignment {
  return {
    servers: 2 + (seed % 9),
    balancing: seed < 18 ? 'round-robin' : 'random',
    turns: seed >= 9 && seed < 18 ? 'pages-and-calls' : 'all',
    seed,
  };
}

export function renamed(recording: Recording, { servers, balancing, turns, seed }: Assignment): Recording {
  const answered = recording.events.filter(isRequest).filter(({ turn }) => turn !== undefined);
  const ownTurns = [...new Set(answered.filter(({ details }) => isPageOrCall(details)).map(({ turn }) => turn))];
  ownTurns.sort((a, b) => a - b);
  const nameOf = (turn: number) => {
    const place = turns === 'all' ? turn : ownTurns.indexOf(turn);
    const isInTurn = balancing === 'round-robin' && place >= 0;
    return `web-${1 + (isInTurn ? place % servers : draw(servers, recording.name, seed, turn))}`;
  };
  const events = recording.events.map((event) => {
    if (!isRequest(event) || event.turn === undefined) return event;
    const responseHeaders = event.details.responseHeaders.map((header) =>
      header.name === serverHeader ? { name: serverHeader, value: nameOf(event.turn) } : header,
    );
    return { ...event, details: { ...event.details, responseHeaders } };
  });
  return { ...recording, events, balancing, servers: Array.from({ length: servers }, (_, at) => `web-${at + 1}`) };
}

/** Every finding that shows at any time, once for each kind and set of blamed servers. */
export async function replay(recording: Recording, assignment?: Assignment): Promise<SeenFinding[]> {
  const { events, endedAt } = assignment ? renamed(recording, assignment) : recording;
  const player = new RecorderPlayer();
  player.clock.advance(events[0].details.timeStamp - player.now());
  const seen = new Map<string, SeenFinding>();
  let nextGlance = player.now() + glanceMilliseconds;

  async function glance() {
    await player.recorder.settle();
    for (const finding of findingsOf(player.evidence)) {
      const blamed = 'blamed' in finding ? (finding.blamed as string[]) : [];
      const key = `${finding.kind} ${blamed.toSorted()}`;
      if (!seen.has(key)) seen.set(key, { time: player.now(), finding, blamed });
    }
  }

  async function waitUntil(time: number) {
    for (; nextGlance <= time; nextGlance += glanceMilliseconds) {
      await player.wait(nextGlance - player.now());
      await glance();
    }
    // The browser stamps events in several processes, so one may be a little older than the one before it.
    await player.wait(Math.max(0, time - player.now()));
  }

  for (const { event, details } of events) {
    await waitUntil(details.timeStamp);
    const changesScreen = (event === 'committed' || event === 'pushed') && details.frameId === 0;
    if (changesScreen) {
      await glance();
      player.frame = { url: details.url, documentId: details.documentId };
    }
    // The recorder writes to the details that it is given.
    player.hear(event, { ...details, tabId: details.tabId < 0 ? details.tabId : player.tabId });
  }
  await waitUntil(endedAt);
  await glance();
  return [...seen.values()];
}
