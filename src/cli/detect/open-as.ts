import { type FileKind, kindOfContent, peekDefinitions } from '../../capabilities/recognise-file.js';
import { openFile } from '../../node/files/open-file.js';
import { InputError } from '../../text/input-error.js';
import type { InputFile } from '../../text/read-bytes.js';

const uses: Record<FileKind, string> = {
  browscap: 'a browscap.ini: give it to --browscap',
  browser: 'an ASP.NET .browser file: give its folder to --app or --machine',
  config: 'an ASP.NET configuration, such as web.config: give it to --config',
};

/** Refuses a file of another kind, and says what to do with it. */
export async function openAs(wanted: FileKind, path: string): Promise<InputFile> {
  const file = await openFile(path);
  const kind = kindOfContent(await peekDefinitions(file), true);
  if (kind && kind !== wanted) throw new InputError(`is ${uses[kind]}`, { file: file.path, line: 1 });
  return file;
}
