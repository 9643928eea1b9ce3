import { lastOwnFailure } from '../../src/requests/last-own-failure.js';
import type { RequestLog } from '../../src/requests/request-log.js';
import { truncate } from '../../src/text/truncate.js';
import { t } from '../ui/t.js';
import { settingsOf } from './site-settings.js';

const maxPathLength = 60;

export function failureLine(log: RequestLog | undefined): string | undefined {
  const failure = log && lastOwnFailure(log);
  if (!failure) return undefined;
  const { host, server, request, count } = failure;
  const name = settingsOf(new URL(`http://${host}`)).servers.get(server)?.alias ?? server;
  const line = t('failureLine', request.error ?? request.status ?? '', name, truncate(request.path, maxPathLength));
  return count > 1 ? `${line} ${t('failureLineMore', count - 1)}` : line;
}
