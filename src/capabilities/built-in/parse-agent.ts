import Bowser from 'bowser';
import { memoise } from '../../text/collections.js';
import { isCrawler } from './is-crawler.js';
import { nameBrowser } from './name-browser.js';

/** What a User-Agent says of itself. */
export interface Agent {
  text: string;
  name?: string;
  /** Major and minor, as in `153.0`. */
  version?: string;
  engine?: string;
  platform?: string;
  deviceType?: string;
  crawler: boolean;
  /** The version in its `Chrome/` token, which derivatives keep too. */
  chromium?: string;
}

/** Real agents are under 500 characters, and some of bowser's patterns take quadratic time. */
const longestAgent = 1024;

const iosTokens = /\b(?:CriOS|FxiOS|EdgiOS)\//;

/** The popup and the tooltip ask about one agent several times over, so the latest answer is kept. */
const parseOnce = memoise(parseText, 1);

export function parseAgent(userAgent: string): Readonly<Agent> {
  return parseOnce(userAgent.slice(0, longestAgent).trim());
}

function parseText(text: string): Agent {
  if (text === '') return { text, crawler: false };
  // Left to itself, bowser would also look for the engine, which `engineOf` does better.
  const parser = Bowser.getParser(text, true);
  const [browser, os, device] = [parser.getBrowser(), parser.getOS(), parser.getPlatform()];
  const crawler = device.type === 'bot' || isCrawler(text);
  const { name, version } = nameBrowser(text, browser, crawler);
  const platform = platformOf(text, os.name);
  const chromium = /Chrome\/(\d+)/.exec(text)?.[1];
  return {
    text,
    name,
    version: /^\d+(\.\d+)?/.exec(version ?? '')?.[0],
    engine: engineOf(text, platform, chromium),
    platform,
    deviceType: crawler ? 'bot' : deviceTypeOf(text, platform, device.type),
    crawler,
    chromium,
  };
}

function platformOf(text: string, guess: string | undefined): string | undefined {
  // Asked for a desktop site, browsers on an iPad claim a Mac but keep their own token.
  if (iosTokens.test(text)) return 'iOS';
  if (guess === 'Tizen' && !/\bTizen\b/.test(text)) return undefined;
  return guess === 'Chrome OS' ? 'ChromeOS' : guess;
}

function deviceTypeOf(text: string, platform: string | undefined, guess: string | undefined): string | undefined {
  if (/\bSmart-?TV\b|\bAndroid TV\b|\bHbbTV\b/i.test(text)) return 'tv';
  if (/\bWindows CE\b|\bIEMobile\b|\bMIDP-/.test(text)) return guess === 'tablet' ? guess : 'mobile';
  if (platform === 'iOS' && guess === 'desktop') return undefined;
  return guess ?? (platform === 'ChromeOS' ? 'desktop' : undefined);
}

function engineOf(text: string, platform: string | undefined, chromium: string | undefined): string | undefined {
  if (/\bPresto\//.test(text)) return 'Presto';
  if (/\bEdge\/1\d\b/.test(text)) return 'EdgeHTML';
  if (/\bOpera\b|\bLadybird\//.test(text) && !text.includes('OPR/')) return undefined;
  if (/\bTrident\/|\bMSIE \d.*Windows/.test(text)) return 'Trident';
  if (/\bAppleWebKit\//i.test(text)) return platform !== 'iOS' && Number(chromium) >= 28 ? 'Blink' : 'WebKit';
  if (/\bGoanna\//.test(text)) return 'Goanna';
  return /\bGecko\/\d/.test(text) ? 'Gecko' : undefined;
}
