import { messageOf } from '../../../src/input-error.js';
import { printable } from '../../../src/text/printable.js';
import { t } from '../../ui/t.js';

export function problemText(error: unknown): string {
  // Chromium's has no message.
  if (error instanceof DOMException && error.name === 'QuotaExceededError') return t('setsStorageFull');
  return printable(messageOf(error));
}
