const blink = (system, tail) => `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) ${tail}`;
const iphone = (system, tail) =>
  `Mozilla/5.0 (iPhone; CPU iPhone OS ${system} like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) ${tail}`;
const windows = 'Windows NT 10.0; Win64; x64';

export const agents = {
  chrome: blink(windows, 'Chrome/140.0.0.0 Safari/537.36'),
  headless: blink('X11; Linux x86_64', 'HeadlessChrome/140.0.7339.5 Safari/537.36'),
  chromeLinux: blink('X11; Linux x86_64', 'Chrome/140.0.0.0 Safari/537.36'),
  chromeOs: blink('X11; CrOS x86_64 14541.0.0', 'Chrome/140.0.0.0 Safari/537.36'),
  chromeAndroid: blink('Linux; Android 10; K', 'Chrome/140.0.0.0 Mobile Safari/537.36'),
  androidTablet: blink('Linux; Android 10; K', 'Chrome/140.0.0.0 Safari/537.36'),
  edge: blink(windows, 'Chrome/140.0.0.0 Safari/537.36 Edg/140.0.0.0'),
  oldEdge: blink(windows, 'Chrome/64.0.3282.140 Safari/537.36 Edge/17.17134'),
  opera: blink(windows, 'Chrome/140.0.0.0 Safari/537.36 OPR/124.0.0.0'),
  samsung: blink('Linux; Android 10; K', 'SamsungBrowser/28.0 Chrome/130.0.0.0 Mobile Safari/537.36'),
  firefox: 'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0',
  safari:
    'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.4 Safari/605.1.15',
  iphone: iphone('17_4', 'Version/17.4 Mobile/15E148 Safari/604.1'),
  chromeIos: iphone('13_3', 'CriOS/140.0.7339.39 Mobile/15E148 Safari/604.1'),
  firefoxFrozenIos: iphone('18_7', 'FxiOS/150.0 Mobile/15E148 Safari/604.1'),
  iosApp: iphone('17_4', 'Mobile/15E148 ShopApp/3.1'),
  ie6: 'Mozilla/4.0 (compatible; MSIE 6.0; Windows NT 5.1; SV1)',
  ie11: 'Mozilla/5.0 (Windows NT 10.0; Trident/7.0; rv:11.0) like Gecko',
  googlebot: blink('Linux; Android 6.0.1', 'Chrome/140.0.0.0 Mobile Safari/537.36 (compatible; Googlebot/2.1)'),
};

export function request(userAgent, headers = {}) {
  return new Map(Object.entries({ 'user-agent': userAgent, ...headers }));
}

export function hints(brand, { version = 140, platform = 'Windows', mobile = false } = {}) {
  return {
    'sec-ch-ua': `"Not;A=Brand";v="99", "Chromium";v="${version}"${brand ? `, "${brand}";v="${version}"` : ''}`,
    'sec-ch-ua-platform': `"${platform}"`,
    'sec-ch-ua-mobile': mobile ? '?1' : '?0',
  };
}
