import { leadOf, troubleLines } from '../../extension/ui/describe-trouble.js';
import { findingsOf } from '../../src/page/findings/findings.js';
import { troubleOf } from '../../src/page/health/trouble.js';
import { playJourney } from './journey.js';
import { RecorderPlayer } from './players.js';

/** Plays a journey to a recorder, and gives what the user is told at its end, with every finding that showed on the way. */
export async function told(journey, settings = {}) {
  const player = new RecorderPlayer(settings);
  const everFound = [];
  const send = player.send.bind(player);
  player.send = (request) => {
    if (request.type === 'main_frame') everFound.push(...findingsOf(player.evidence));
    send(request);
  };
  await playJourney(player, journey);
  const { evidence } = player;
  const trouble = troubleOf(evidence);
  everFound.push(...trouble.findings);
  return { evidence, trouble, everFound, lines: troubleLines(evidence), lead: leadOf(evidence) };
}

export function times(count: number, ...steps) {
  return Array(count).fill(steps);
}

/** The steps of a round robin of three, which starts at web-1. */
export function inTurn(count: number, stepOn: (server: number, turn: number) => string) {
  return Array.from({ length: count }, (_, turn) => stepOn(1 + (turn % 3), turn));
}
