import type { JSX } from 'preact';
import type { AnswerView } from '../../src/tabs/view-answer.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { lookIn } from './look-in.js';

export interface NameAndColour {
  name: string;
  colour?: string;
}

export function ServerName({ look }: { look: NameAndColour | undefined }): JSX.Element {
  return (
    <span class={look ? 'server' : 'server muted'} title={look?.name}>
      <span class={look ? 'dot' : 'dot hollow'} style={{ background: look?.colour }} />
      <bdi>{look?.name ?? t('unnamed')}</bdi>
    </span>
  );
}

export function AnswerName({ tab, answer }: { tab: TabModel; answer: AnswerView | undefined }): JSX.Element {
  return <ServerName look={answer?.server && lookIn(tab, new URL(answer.url), answer.server.name)} />;
}
