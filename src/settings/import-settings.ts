import { InputError } from '../input-error.js';
import { locateJsonError } from './locate-json-error.js';
import { quote } from './quote.js';
import { readSettings } from './read-settings.js';
import type { Settings } from './settings.js';

/** Above the largest file that `exportSettings` can write. */
const maxFileLength = 32_000_000;

/** Reads an exported file, all or nothing. */
export function importSettings(text: string, file: string): Settings {
  if (text.length > maxFileLength) throw new InputError('too large for a settings file (over 32 MB)', { file });
  if (text.includes('\0')) throw new InputError('not UTF-8 text; save the file as UTF-8', { file });
  const { settings, problems } = readSettings(parseJson(text.replace(/^\uFEFF/, ''), file));
  if (problems[0] !== undefined) throw new InputError(problems[0], { file });
  return settings;
}

function parseJson(text: string, file: string): unknown {
  if (text.trim() === '') throw new InputError('the file is empty', { file });
  try {
    return JSON.parse(text);
  } catch {
    const offset = locateJsonError(text);
    const line = text.slice(0, offset).split(/\r\n?|\n/).length;
    const [rest] = text.slice(offset, offset + 30).split(/[\r\n]/);
    throw new InputError(`not valid JSON: ${rest ? `unexpected ${quote(rest)}` : 'it ends too early'}`, { file, line });
  }
}
