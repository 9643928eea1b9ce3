import { compileBrowscap } from '../../capabilities/browscap/compile-browscap.js';
import { createBrowscapProvider } from '../../capabilities/browscap/create-browscap-provider.js';
import { builtInProvider } from '../../capabilities/built-in/built-in-provider.js';
import type { CapabilityProvider } from '../../capabilities/provider.js';
import { InputError } from '../../input-error.js';
import { openFile } from './open-file.js';
import type { DetectArguments } from './parse-detect-arguments.js';

export async function loadProvider(args: DetectArguments): Promise<CapabilityProvider> {
  const { browscap, match, machine, app, configs } = args;
  if (browscap) return createBrowscapProvider(await compileBrowscap(await openFile(browscap)), { match });
  if (machine ?? app ?? configs[0]) throw new InputError('this build reads no ASP.NET definitions');
  return builtInProvider;
}
