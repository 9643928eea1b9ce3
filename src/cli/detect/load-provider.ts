import { createAspNetProvider } from '../../capabilities/aspnet/create-aspnet-provider.js';
import { compileBrowscap } from '../../capabilities/browscap/compile-browscap.js';
import { createBrowscapProvider } from '../../capabilities/browscap/create-browscap-provider.js';
import { builtInProvider } from '../../capabilities/built-in/built-in-provider.js';
import type { CapabilityProvider, TextFile } from '../../capabilities/provider.js';
import { InputError } from '../../input-error.js';
import { readTextFile } from '../../text/read-text.js';
import { openFile, withForwardSlashes } from './open-file.js';
import type { DetectArguments } from './parse-detect-arguments.js';
import { readBrowserFolder } from './read-browser-folder.js';
import { readIncluded } from './read-included.js';

export async function loadProvider(args: DetectArguments): Promise<CapabilityProvider> {
  const { browscap, match, machine, app, configs } = args;
  if (browscap) return createBrowscapProvider(await compileBrowscap(await openFile(browscap)), { match });
  return (machine ?? app ?? configs[0]) ? loadAspNet(args) : builtInProvider;
}

async function loadAspNet({
  machine,
  app,
  configs: configPaths,
  builtIn,
}: DetectArguments): Promise<CapabilityProvider> {
  const configs: TextFile[] = [];
  for (const path of configPaths) configs.push(await readTextFile(await openFile(path)));
  const included = await readIncluded(configs);
  let refusal: InputError | undefined;

  function include(path: string): TextFile | undefined {
    const file = included.get(path);
    if (!(file instanceof InputError)) return file;
    refusal = file;
    return undefined;
  }

  try {
    return createAspNetProvider({
      machine: machine ? await readBrowserFolder(machine) : undefined,
      machineRoot: machine && withForwardSlashes(machine),
      app: app ? await readBrowserFolder(app) : undefined,
      appRoot: app && withForwardSlashes(app),
      configs,
      include,
      base: builtIn ? builtInProvider : undefined,
    });
  } catch (error) {
    // The engine knows the line that asked for the file, but not why it didn't get it.
    if (refusal && error instanceof InputError)
      throw new InputError(`cannot include ${refusal.message}`, error.location);
    throw error;
  }
}
