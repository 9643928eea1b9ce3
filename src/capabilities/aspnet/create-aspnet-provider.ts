import type { StepBudget } from '../../regex/syntax.js';
import type { Detection, DetectOptions, LenientHeaders, LenientProvider, RequestHeaders } from '../provider.js';
import { plainHeaders } from '../request-headers.js';
import { loadBrowserCaps } from './browser-caps/load-browser-caps.js';
import { runRules } from './browser-caps/run-rules.js';
import { loadBrowserFiles } from './browser-files/load-browser-files.js';
import { runBrowserTrees } from './browser-files/run-browser-trees.js';
import { type CacheKeyCheck, checkCacheKey, describeCacheKey } from './cache-key/check-cache-key.js';
import { Evaluation } from './evaluation.js';
import { aspNetLimits, type AspNetSources, Loader } from './loader.js';

export interface AspNetProvider extends LenientProvider {
  /** The server caches an answer under the start of the agent, so whichever browser comes first decides for others. */
  checkCacheKey(headers: LenientHeaders): CacheKeyCheck;
}

const approximateWarning =
  "Approximate: built-in definitions stand in for the machine's .browser files. For exact answers add those in " +
  String.raw`%SystemRoot%\Microsoft.NET\Framework64\v4.0.30319\Config\Browsers on the server.`;

/** Answers as ASP.NET 4.x would from these files. Throws an `InputError` for what the server would refuse. */
export function createAspNetProvider(sources: AspNetSources): AspNetProvider {
  const loader = new Loader();
  const base = sources.machine?.length ? undefined : sources.base;
  if (base) for (const warning of [approximateWarning, ...base.warnings]) loader.warn(warning);
  const trees = loadBrowserFiles(sources, base !== undefined, loader);
  const caps = loadBrowserCaps(sources, loader);

  function evaluate(headers: RequestHeaders, budget: StepBudget, explain = false): Evaluation {
    const evaluation = new Evaluation(headers, budget, explain, base?.detect(headers, { explain }));
    runBrowserTrees(trees, evaluation);
    runRules(caps.ruleLists, evaluation);
    return evaluation;
  }

  function check(headers: LenientHeaders): CacheKeyCheck {
    return checkCacheKey(plainHeaders(headers), caps.cacheKeyLength, evaluate);
  }

  function detect(request: LenientHeaders, { explain = false }: DetectOptions = {}): Detection {
    const headers = plainHeaders(request);
    const evaluation = evaluate(headers, { remaining: aspNetLimits.steps }, explain);
    return {
      userAgent: headers.get('user-agent') ?? '',
      // An application's id for a browser that 2.0 lacked may repeat the stand-in's.
      matched: base ? [...new Set(evaluation.matched)] : evaluation.matched,
      capabilities: evaluation.capabilities,
      sources: evaluation.sources,
      adapters: new Map([...evaluation.adapters.values()].map(({ control, adapter }) => [control, adapter])),
      markupWriter: evaluation.markupWriter || evaluation.get('tagwriter') || undefined,
      approximate: base !== undefined || caps.hasCustomProvider,
      warnings: [...evaluation.warnings, ...(explain ? describeCacheKey(check(headers)) : [])],
    };
  }

  return { warnings: loader.warnings, detect, checkCacheKey: check };
}
