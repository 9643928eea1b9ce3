import { compileBrowscap } from '../../capabilities/browscap/compile-browscap.js';
import { type BrowscapProvider, createBrowscapProvider } from '../../capabilities/browscap/create-browscap-provider.js';
import type { CapabilityProvider } from '../../capabilities/provider.js';
import { type FileKind, kindOfContent, peekDefinitions } from '../../capabilities/recognise-file.js';
import { openFile } from '../../node/files/open-file.js';
import { InputError } from '../../text/input-error.js';
import type { InputFile } from '../../text/read-bytes.js';
import type { DetectArguments } from './parse-detect-arguments.js';

export function isBuiltIn({ browscap, machine, app, configs }: DetectArguments): boolean {
  return (browscap ?? machine ?? app ?? configs[0]) === undefined;
}

/** Two of the providers need packages that take a while to load, so each is imported only when it is used. */
export async function loadProvider(args: DetectArguments): Promise<CapabilityProvider | BrowscapProvider> {
  const { browscap, match } = args;
  if (browscap) return createBrowscapProvider(await compileBrowscap(await openAs('browscap', browscap)), { match });
  if (isBuiltIn(args)) return (await import('../../capabilities/built-in/built-in-provider.js')).builtInProvider;
  return (await import('./load-aspnet.js')).loadAspNet(args, (path) => openAs('config', path));
}

const uses: Record<FileKind, string> = {
  browscap: 'a browscap.ini: give it to --browscap',
  browser: 'an ASP.NET .browser file: give its folder to --app or --machine',
  config: 'an ASP.NET configuration, such as web.config: give it to --config',
};

/** Refuses a file of another kind, and says what to do with it. */
async function openAs(wanted: FileKind, path: string): Promise<InputFile> {
  const file = await openFile(path);
  const kind = kindOfContent(await peekDefinitions(file), true);
  if (kind && kind !== wanted) throw new InputError(`is ${uses[kind]}`, { file: file.path, line: 1 });
  return file;
}
