import { createAspNetProvider } from '../../capabilities/aspnet/create-aspnet-provider.js';
import { Loader } from '../../capabilities/aspnet/loader.js';
import { builtInProvider } from '../../capabilities/built-in/built-in-provider.js';
import type { CapabilityProvider, TextFile } from '../../capabilities/provider.js';
import { mentionsBrowserCaps } from '../../capabilities/sets/gather-aspnet.js';
import { findBrowserFiles } from '../../node/files/find-browser-files.js';
import { openFile } from '../../node/files/open-file.js';
import { readIncluded } from '../../node/files/read-included.js';
import { InputError } from '../../text/input-error.js';
import type { InputFile } from '../../text/read-bytes.js';
import { readTextFile } from '../../text/read-text.js';
import { warn } from '../terminal.js';
import type { DetectArguments } from './parse-detect-arguments.js';

export async function loadAspNet(args: DetectArguments, openConfig: typeof openFile): Promise<CapabilityProvider> {
  const machine = args.machine ? await findBrowserFiles(args.machine, 'machine', warn) : undefined;
  const app = args.app ? await findBrowserFiles(args.app, 'application', warn) : undefined;

  // Counting as the files are read stops at the one that passes the limit, long before memory runs out.
  const totals = new Loader();
  async function read(file: InputFile): Promise<TextFile> {
    const textFile = await readTextFile(file);
    totals.count('characters', textFile.text.length, { file: file.path });
    return textFile;
  }
  async function readAll(paths: string[] = [], open = openFile): Promise<TextFile[]> {
    const files: TextFile[] = [];
    for (const path of paths) files.push(await read(await open(path)));
    return files;
  }

  const levels = { machine: await readAll(machine?.paths), app: await readAll(app?.paths) };
  const configs =
    args.configs.length === 0 && app?.siteConfig
      ? (await readAll([app.siteConfig])).filter(mentionsBrowserCaps)
      : await readAll(args.configs, openConfig);
  const included = await readIncluded(configs, read);
  let refusal: InputError | undefined;

  function include(path: string): TextFile | undefined {
    const file = included.get(path);
    if (!(file instanceof InputError)) return file;
    refusal = file;
    return undefined;
  }

  try {
    const base = args.builtIn ? builtInProvider : undefined;
    return createAspNetProvider({ ...levels, machineRoot: machine?.root, appRoot: app?.root, configs, include, base });
  } catch (error) {
    // The engine knows the line that asked for the file, but not why it didn't get it.
    if (refusal && error instanceof InputError)
      throw new InputError(`cannot include ${refusal.message}`, error.location);
    throw error;
  }
}
