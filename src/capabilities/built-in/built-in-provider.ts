import { printable } from '../../text/printable.js';
import {
  type CapabilityValue,
  type Detection,
  type DetectOptions,
  emptyDetection,
  type LenientHeaders,
  type LenientProvider,
} from '../provider.js';
import { plainHeaders } from '../request-headers.js';
import { classicCapabilities } from './classic-capabilities.js';
import { type ClientHints, type Contradiction, contradictionsBetween, readClientHints } from './client-hints.js';
import { modernCapabilities } from './modern-capabilities.js';
import { type Agent, parseAgent } from './parse-agent.js';

const fromAgent = 'user-agent header';

/** Needs no files. Where the User-Agent and the client hints contradict each other, it follows the agent and warns. */
export const builtInProvider: LenientProvider = { warnings: [], detect };

function detect(request: LenientHeaders, { explain = false }: DetectOptions = {}): Detection {
  const headers = plainHeaders(request);
  const userAgent = headers.get('user-agent') ?? '';
  const agent = parseAgent(userAgent);
  const hints = readClientHints(headers);
  const contradictions = contradictionsBetween(agent, hints);
  const brand = contradictions.length === 0 ? hiddenBrand(agent, hints) : undefined;
  const { name, version } = brand ?? agent;
  const detection = emptyDetection(userAgent);
  if (name !== undefined) detection.matched.push(name);
  detection.warnings.push(...contradictions.map(sentence));

  function set(values: Record<string, CapabilityValue | undefined>, basis: string): void {
    for (const [capability, value] of Object.entries(values)) {
      detection.capabilities.set(capability, value ?? null);
      if (explain) detection.sources.set(capability, { definition: `built-in: ${basis}` });
    }
  }

  const [majorversion, minorversion = '0'] = version?.split('.') ?? [];
  set(
    { browser: name, version, majorversion, minorversion: version && minorversion },
    brand ? 'sec-ch-ua header' : fromAgent,
  );
  set({ engine: agent.engine }, fromAgent);
  set(
    { platform: agent.platform ?? hints.platform },
    agent.platform || !hints.platform ? fromAgent : 'sec-ch-ua-platform header',
  );
  set({ devicetype: agent.deviceType, crawler: isCrawler(agent), ismobiledevice: isMobile(agent) }, fromAgent);
  set(classicCapabilities(agent), fromAgent);
  for (const [capability, { value, basis }] of modernCapabilities(agent, headers)) set({ [capability]: value }, basis);
  return detection;
}

/** Brave and others send Chrome's agent, and name themselves only in the hints. */
function hiddenBrand(agent: Agent, { brand }: ClientHints): ClientHints['brand'] {
  const mayHideOne = agent.name === 'Chrome' || agent.text === '';
  return mayHideOne && brand?.name !== agent.name ? brand : undefined;
}

/** A tool such as curl may be run by a person or by a crawler. */
function isCrawler({ crawler, engine }: Agent): boolean | null {
  return crawler || (engine ? false : null);
}

function isMobile({ deviceType, platform }: Agent): boolean | null {
  if (deviceType === undefined) return platform === 'iOS' ? true : null;
  return deviceType === 'mobile' || deviceType === 'tablet';
}

function sentence({ field, userAgent, hints }: Contradiction): string {
  const prefix = field === 'version' ? 'Chromium ' : '';
  return printable(`The User-Agent says ${prefix}${userAgent}, but the client hints say ${prefix}${hints}.`);
}
