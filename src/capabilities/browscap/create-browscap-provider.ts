import { InputError } from '../../text/input-error.js';
import { checkStored } from '../check-stored.js';
import { type Detection, emptyDetection, type LenientProvider } from '../provider.js';
import { plainHeaders } from '../request-headers.js';
import { browscapVersion, type CompiledBrowscap, isWhole, nameOf } from './compiled-browscap.js';
import { limits } from './limits.js';
import { listAt, stringAt } from './packed.js';
import { parseProperty, type Property } from './parse-line.js';
import { type MatchRule, SectionMatcher } from './section-matcher.js';

export interface BrowscapOptions {
  /** `best` by default. */
  match?: MatchRule;
}

export interface BrowscapProvider extends LenientProvider {
  /** A number for the section that answers an agent. Agents with the same number get the same answer. */
  sectionFor(userAgent: string): number;
}

/** Takes no time to speak of, however large the file was: everything is in `compiled` already. */
export function createBrowscapProvider(
  compiled: CompiledBrowscap,
  { match = 'best' }: BrowscapOptions = {},
): BrowscapProvider {
  checkStored(compiled, browscapVersion, isWhole);
  const { path, lines, parents, bodies, bodyIds, properties, defaultSection } = compiled;
  const matcher = new SectionMatcher(compiled.index, match);
  const parsed = new Map<number, Property>();

  function propertyAt(id: number): Property {
    let property = parsed.get(id);
    if (!property) parsed.set(id, (property = parseProperty(stringAt(properties, id))));
    return property;
  }

  /** The section and its ancestors, nearest first. */
  function chainOf(start: number): Set<number> {
    const chain = new Set<number>();
    for (let section = start; section >= 0 && !chain.has(section); section = parents[section] ?? -1) chain.add(section);
    return chain;
  }

  function inherit({ matched, capabilities, sources }: Detection, section: number, explain: boolean): void {
    const definition = nameOf(compiled.index, section);
    matched.push(definition);
    const body = listAt(bodies, bodyIds[section] ?? 0);
    for (let index = 0; index < body.length; index += 2) {
      const { name, value } = propertyAt(body[index] ?? 0);
      if (capabilities.has(name)) continue;
      capabilities.set(name, value);
      if (explain) sources.set(name, { definition, file: path, line: (lines[section] ?? 0) + (body[index + 1] ?? 0) });
    }
  }

  function sectionFor(userAgent: string): number {
    if (userAgent.length > limits.agentLength) {
      throw new InputError(`the User-Agent is over the limit of ${limits.agentLength.toLocaleString('en')} characters`);
    }
    const found = matcher.find(userAgent);
    return found < 0 ? defaultSection : found;
  }

  return {
    warnings: compiled.warnings,
    sectionFor,
    detect(headers, { explain = false } = {}) {
      const userAgent = plainHeaders(headers).get('user-agent') ?? '';
      const chain = chainOf(sectionFor(userAgent));
      const detection = emptyDetection(userAgent);
      for (const section of chain) inherit(detection, section, explain);
      detection.matched.reverse();
      if (chain.size === 0) {
        detection.warnings.push('No section matches and there is no default section, so every property reads UNKNOWN.');
      }
      return detection;
    },
  };
}
