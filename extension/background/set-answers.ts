import type { CapabilityProvider } from '../../src/capabilities/provider.js';
import type { Assignment } from '../../src/capabilities/sets/assignments.js';
import { findAnswer, type KeptAnswer, type Question } from '../../src/capabilities/sets/kept-answer.js';
import { makeAnswer, unloadedAnswer } from '../../src/capabilities/sets/make-answer.js';
import { loadProvider } from '../storage/load-provider.js';
import { sessionKeys } from '../storage/session-keys.js';
import { setKeys } from '../storage/set-keys.js';
import { session } from './session.js';
import { isOpen, knownTabs } from './tab-store.js';

const answersPerTab = 3;
const loadedSets = 2;

/** By stamp, oldest first. */
const providers = new Map<string, Promise<CapabilityProvider>>();
const waiting = new Set<number>();
let onAnswer: (tabId: number) => void;

export function onSetAnswered(listener: (tabId: number) => void): void {
  onAnswer = listener;
}

/** The answer, if this tab or one of its kind has had it. Otherwise the set is asked, and the listener told later. */
export function answerFor(tabId: number, set: Assignment, question: Question): KeptAnswer | undefined {
  const own = findAnswer(session.read(setKeys.answers(tabId)), question);
  if (own) return own;

  const scope = session.read(sessionKeys.scope(tabId));
  const peers = knownTabs().filter((other) => session.read(sessionKeys.scope(other)) === scope);
  for (const peer of peers) {
    const borrowed = findAnswer(session.read(setKeys.answers(peer)), question);
    if (!borrowed) continue;
    keep(tabId, borrowed);
    return borrowed;
  }
  if (!waiting.has(tabId)) void askSet(tabId, set, question);
  return undefined;
}

async function askSet(tabId: number, set: Assignment, question: Question): Promise<void> {
  waiting.add(tabId);
  try {
    keep(tabId, makeAnswer(await providerFor(set), question));
  } catch (error) {
    providers.delete(set.stamp);
    keep(tabId, unloadedAnswer(question, error));
  }
  waiting.delete(tabId);
  onAnswer(tabId);
}

function providerFor(set: Assignment): Promise<CapabilityProvider> {
  const provider = providers.get(set.stamp) ?? loadProvider(set);
  providers.set(set.stamp, provider);
  for (const old of [...providers.keys()].slice(0, -loadedSets)) providers.delete(old);
  return provider;
}

function keep(tabId: number, answer: KeptAnswer): void {
  if (!isOpen(tabId)) return;
  const earlier = session.read(setKeys.answers(tabId)) ?? [];
  session.write(setKeys.answers(tabId), [answer, ...earlier].slice(0, answersPerTab));
}
