import { isbot } from 'isbot';

/** Words that only a crawler has. Some phones are called Cubot, or "M bot 60". */
const ownWords =
  /(?<!cu)bot\b(?! build| \d+[ )])|crawler|spider|slurp|\+https?:\/\/|Google-InspectionTool|GoogleOther/i;

/**
 * isbot also goes by everyday words such as "news", "search" and "google", and by an agent's shape. That finds
 * hundreds of crawlers more, and would wrong these, whose apps and devices may be called anything.
 */
const usedByPeople = [
  // Web views on Android and iOS, and desktop apps
  /; wv\)|Version\/4\.0 Chrome\/|\bMobile\/\w+(?!.*\bSafari\/)|\bElectron\/|\[FBAN\//,
  // An app or a browser that adds its name to a phone's agent
  /\b(?:GSA|YaApp_\w+|YandexSearch|YaSearchBrowser|NAVER|DaumApps|baiduboxapp|Snapchat)\b/i,
  // Apps' own requests
  /^(?!Mozilla\/).*\b(?:iPhone|iPad|iOS|watchOS|Android|CFNetwork)(?![a-z])/,
  // Internet Explorer, into whose brackets any installed program could write
  /^Mozilla\/[\d.]+ \([^()]*(?:\.NET|Trident\/7|GTB\d)[^()]*(?:\)(?: like Gecko)?)?$/,
  // Older phones, televisions and text browsers
  /\b(?:MIDP-|UP\.Browser|Bada\/|Opera M(?:ini|obi)|Obigo|HbbTV|Google ?TV|SogouM)|UCWEB|MQQBrowser/,
  /^(?:Lynx|w3m|E?Links|Dillo|NetSurf)\b/,
];

const innocentParts = [
  // A phone's model, and a news app on a phone
  /(?<=\(Linux;(?: U;)? Android [\d.]+;)(?:[^()]|\([^()]*\))*(?=\) AppleWebKit)/,
  /news(?<=\bMobile\b.*)/gi,
  // Headless Chrome is still Chrome, and toolbars and add-ons sign a real browser's agent.
  /Headless(?=Chrome\/)|GoogleToolbar|chromeframe|Fire(?:PHP|Download|Torrent)|WebMoney Advisor|DeveloperPreview/g,
];

/** All that today's main browsers say. isbot's pattern takes milliseconds to compile, and they need none of it. */
const stockWords =
  /\b(?:Mozilla|Windows NT|Win64|WOW64|x64|X11|Linux|Ubuntu|Fedora|CrOS|x86_64|aarch64|Macintosh|Intel Mac OS X|Android|Mobile|rv|AppleWebKit|KHTML, like|Gecko|Chrome|Safari|Firefox|Edg|OPR)\b|[\d\W_]/g;

export function isCrawler(agent: string): boolean {
  if (ownWords.test(agent)) return true;
  const rest = innocentParts.reduce((text, part) => text.replace(part, ''), agent.replaceAll('+', ' '));
  if (rest.includes('Gecko') && rest.replace(stockWords, '') === '') return false;
  return !usedByPeople.some((sign) => sign.test(agent)) && isbot(rest);
}
