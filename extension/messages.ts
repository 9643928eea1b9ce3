import browser from 'webextension-polyfill';
import type { SwitchOrder, UndoOrder } from '../src/affinity/switches.js';
import type { SurveyOrder } from '../src/survey/tab/tab-survey.js';
import type { SurveyReport } from '../src/survey/types.js';

/** A tab, and the origin that the user saw in it when they clicked. */
export interface OnSite {
  tabId: number;
  origin: string;
}

export interface BrowserComparison {
  report: SurveyReport;
  /** What the site's definition set takes each browser for, if it has one. */
  takenFor?: string[];
}

/** What pages can ask of the background, and what each answers. */
export interface Commands {
  /** For when `storage.session` could not take them. */
  readRecords(query: { keys: string[] }): { records: Record<string, unknown>; problem?: string };
  startSurvey(order: OnSite & SurveyOrder): Promise<void>;
  cancelSurvey(order: { tabId: number }): void;
  /** Resolves once the check has ended. */
  checkRequest(order: OnSite & { url: string }): Promise<void>;
  compareBrowsers(order: OnSite): Promise<BrowserComparison>;
  switchServer(order: OnSite & SwitchOrder): Promise<void>;
  undoSwitch(order: OnSite & UndoOrder): Promise<void>;
  clearHealth(order: OnSite): Promise<void>;
  refreshSets(): Promise<void>;
  refreshTab(order: { tabId: number }): void;
}

type Name = keyof Commands;
type Query<N extends Name> = Parameters<Commands[N]>[0];
type Result<N extends Name> = Awaited<ReturnType<Commands[N]>>;

export async function ask<N extends Name>(name: N, input: Query<N>): Promise<Result<N>> {
  return await browser.runtime.sendMessage<unknown, Result<N>>({ name, input });
}

export function handleCommands(commands: Commands, ready: Promise<unknown>): void {
  browser.runtime.onMessage.addListener(async (message: unknown) => {
    const { name, input } = message as { name: Name; input: never };
    await ready;
    return commands[name](input);
  });
}
