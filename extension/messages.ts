import { messageOf } from '../src/input-error.js';
import type { SwitchOrder, UndoOrder } from '../src/switching/switches.js';
import type { SurveyOrder } from '../src/tab-survey/tab-survey.js';
import { browser } from './browser-api.js';

/** A tab, and the origin that the user saw in it when they clicked. */
export interface OnSite {
  tabId: number;
  origin: string;
}

/** What pages can ask of the background, and what each answers. */
export interface Commands {
  /** For when `storage.session` could not take them. */
  readRecords(query: { keys: string[] }): { records: Record<string, unknown>; problem?: string };
  startSurvey(order: OnSite & SurveyOrder): Promise<void>;
  cancelSurvey(order: { tabId: number }): void;
  switchServer(order: OnSite & SwitchOrder): Promise<void>;
  undoSwitch(order: OnSite & UndoOrder): Promise<void>;
  refreshSets(): Promise<void>;
  refreshTab(order: { tabId: number }): Promise<void>;
}

type Name = keyof Commands;
type Input<N extends Name> = Parameters<Commands[N]>[0];
type Output<N extends Name> = Awaited<ReturnType<Commands[N]>>;

type Reply<Value> = { output: Value } | { problem: string };

export async function ask<N extends Name>(name: N, input: Input<N>): Promise<Output<N>> {
  const reply = await browser.runtime.sendMessage<unknown, Reply<Output<N>>>({ name, input });
  if ('problem' in reply) throw new Error(reply.problem);
  return reply.output;
}

export function handleCommands(commands: Commands, ready: Promise<unknown>): void {
  // Older versions of Chrome ignore a promise that a listener returns. True says that the reply will follow.
  browser.runtime.onMessage.addListener(
    (message: unknown, _sender: unknown, reply: (reply: Reply<unknown>) => void): true => {
      const { name, input } = message as { name: Name; input: never };
      ready
        .then((): unknown => commands[name](input))
        .then(
          (output) => reply({ output }),
          (error: unknown) => reply({ problem: messageOf(error) }),
        );
      return true;
    },
  );
}
