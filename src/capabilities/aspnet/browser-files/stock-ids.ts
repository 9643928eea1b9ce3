/** A stock id, and a description of the agents that it is for. */
export interface StockId {
  id: string;
  /** Patterns for the User-Agent. */
  has?: string;
  lacks?: string;
  /** A header that must be present. */
  header?: string;
  gateway?: true;
  /** The name that the server gives, and that definitions test for, where it is not the everyday one. */
  browser?: string;
  children?: StockId[];
  /** Ids that only ASP.NET 2.0 to 3.5 has. */
  older?: StockId[];
}

const r = String.raw;

function browser(id: string, has: string, ...children: StockId[]): StockId {
  return { id, has, children };
}

function gateway(id: string, has: string, ...children: StockId[]): StockId {
  return { id, has, children, gateway: true };
}

const explorer: StockId = {
  id: 'IE',
  has: r`MSIE \d+\.`,
  lacks: 'IEMobile',
  browser: 'IE',
  children: [
    gateway('IEBeta', r`MSIE [\d.]+a?[bB]`),
    browser(
      'IE6Plus',
      r`MSIE ([6-9]|\d\d)`,
      browser('IE6to9', 'MSIE [6-9]', browser('IE7', 'MSIE 7'), browser('IE8', 'MSIE 8'), browser('IE9', 'MSIE 9')),
      browser('IE10Plus', r`MSIE \d\d`),
    ),
  ],
  older: [
    browser(
      'IE5to9',
      r`MSIE ([5-9]|\d\d)`,
      browser('IE5', 'MSIE 5', browser('IE50', r`MSIE 5\.0`), browser('IE55', r`MSIE 5\.5`)),
    ),
    browser('IE5to9Mac', 'MSIE [5-9].*Mac'),
    browser('IE4', 'MSIE 4'),
    browser('IE3', 'MSIE 3'),
    browser('IE2', 'MSIE 2'),
    gateway('IEAOL', 'AOL'),
  ],
};

const mobileExplorer = browser(
  'IEMobile',
  r`IEMobile.\d`,
  browser('WindowsPhone', 'Windows Phone OS'),
  { id: 'Mono', header: 'ua-color', gateway: true },
  { id: 'Pixels', header: 'ua-pixels', gateway: true },
  { id: 'OS', header: 'ua-os', gateway: true },
  { id: 'CPU', header: 'ua-cpu', gateway: true },
  { id: 'Voice', header: 'ua-voice', gateway: true },
);

const safari: StockId = {
  id: 'Safari',
  has: 'Safari',
  lacks: 'Android|Chrome',
  children: [
    ...['iPhone', 'iPod', 'iPad'].map((device) => gateway(device, device)),
    browser(
      'Safari3Plus',
      r`Version/([3-9]|\d\d+)\.`,
      browser('Safari3to4', 'Version/[34]', browser('Safari4', 'Version/4')),
    ),
  ],
};

const firefox = browser(
  'Firefox',
  r`Firefox/\d+\.`,
  browser(
    'Firefox3Plus',
    r`Firefox/([3-9]|\d\d)`,
    browser('Firefox3', r`Firefox/3\.`, browser('Firefox35', r`Firefox/3\.[5-9]`)),
  ),
);

/** In 2.0 this takes in WebKit, which says "like Gecko", and Chrome is a Safari. */
const gecko = browser(
  'Gecko',
  'Gecko',
  { ...browser('MozillaRV', r`rv:\d+\.`, browser('MozillaFirefox', r`Gecko/\d+ Firefox/\d+\.`)), lacks: 'Netscape' },
  // 2.0 looks for these digits anywhere in WebKit's number, so today's Safari, with 605, is a Safari60.
  browser('Safari60', r`AppleWebKit/\d*60`),
  browser('Safari85', r`AppleWebKit/\d*85`),
  browser('Safari1Plus', r`AppleWebKit/\d{3}`),
  browser('Netscape5', 'Netscape', browser('Netscape6to9', r`Netscape\d?/[6-9]`)),
);

const mozilla: StockId = {
  ...browser(
    'Mozilla',
    'Mozilla',
    explorer,
    { id: 'InternetExplorer', has: r`Trident/.*rv:\d`, lacks: 'IEMobile|MSIE', browser: 'InternetExplorer' },
    firefox,
    browser(
      'WebKit',
      'AppleWebKit',
      gateway('WebKitMobile', 'Mobile( Safari)?/'),
      browser('Chrome', r`Chrome/\d`),
      safari,
    ),
    mobileExplorer,
  ),
  older: [
    gecko,
    { id: 'Netscape3', has: '^Mozilla/3', lacks: '[cC]ompatible|Opera' },
    { id: 'Netscape4', has: '^Mozilla/4', lacks: '[cC]ompatible|Opera' },
    browser('AvantGo', 'AvantGo'),
  ],
};

const opera: StockId = {
  ...browser(
    'Opera',
    r`Opera[ /]\d`,
    gateway('OperaMini', 'Opera Mini'),
    gateway('OperaMobile', 'Opera Mobi'),
    browser(
      'Opera8Plus',
      r`Opera[ /]([89]|\d\d)`,
      { id: 'Opera8to9', has: 'Opera[ /][89]', lacks: r`Opera/9\.80` },
      browser('Opera10', r`(Opera|Version)/10\.`),
    ),
  ),
  older: [
    browser('Opera4', 'Opera[ /]4'),
    browser(
      'Opera5to9',
      'Opera[ /][5-9]',
      browser('Opera6to9', 'Opera[ /][6-9]', browser('Opera7to9', 'Opera[ /][7-9]')),
    ),
  ],
};

const platforms = gateway(
  'Platform',
  '.',
  browser(
    'PlatformWinnt',
    'Win(dows )?(NT|XP)',
    browser('PlatformWinXP', r`Windows XP|NT 5\.1`),
    browser('PlatformWin2000a', r`NT 5\.0`),
  ),
  browser('PlatformWin2000b', 'Windows 2000'),
  ...['95', '98', 'CE'].map((edition) => browser(`PlatformWin${edition}`, `Windows ${edition}|Win${edition}`)),
  browser('PlatformWin16', r`Win16|Windows 3\.`),
  browser('PlatformMac68K', 'Mac.*68(K|000)'),
  browser('PlatformMacPPC', 'Mac.*P(ower)?PC|PPC Mac'),
  browser('PlatformUnix', 'X11'),
  browser('PlatformWebTV', 'WebTV'),
);

/** The ids of ASP.NET 4.x, arranged as there, and the older ones that applications' files still name. */
export const stockIds: StockId = {
  id: 'Default',
  children: [
    gateway('Crawler', '[cC]rawler|(Google|bing)bot'),
    platforms,
    gateway('Win', '.', browser('Win32', 'Win(dows )?(NT|32|95|98)'), browser('Win16', r`Win16|Windows 3\.|16bit`)),
    browser('BlackBerry', r`BlackBerry\w+/\d`),
    opera,
    browser('GenericDownlevel', r`\AGeneric Downlevel\z`),
    mozilla,
    browser('UCBrowser', r`UC( Browser |WEB)\d`),
  ],
  older: [
    browser(
      'WinCE',
      'Windows CE',
      browser('PIE', 'MSIE 3'),
      browser('PIE4', 'MSIE 4'),
      browser('PIE5Plus', 'MSIE [5-9]'),
    ),
    browser('MSPIE', 'MSPIE'),
    browser('Docomo', '^DoCoMo/'),
    browser('Ericsson', 'Ericsson'),
    browser('Jphone', '^J-PHONE/'),
    browser('NetFront', 'NetFront'),
    browser('Nokia', 'Nokia'),
    browser('Up', r`UP\.Browser`),
    browser('WebTV', 'WebTV'),
  ],
};
