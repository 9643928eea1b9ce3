// Stands in for webextension-polyfill in unit tests of the background's logic and the popup's wording.
// What a browser really reports is proven in tests/e2e, never here.
import messages from '../../public/_locales/en/messages.json';

function event() {
  const listeners = new Map();
  return {
    addListener: (listener, filter) => listeners.set(listener, filter),
    removeListener: (listener) => listeners.delete(listener),
    emit: (...args) =>
      [...listeners].flatMap(([listener, filter]) => (passes(filter, args[0]) ? [listener(...args)] : [])),
  };
}

function passes(filter, details) {
  if (!filter?.urls) return true;
  const hosts = filter.urls.map((pattern) => pattern.split('/')[2]);
  return (
    (filter.types?.includes(details.type) ?? true) &&
    (hosts.includes('*') || hosts.includes(new URL(details.url).hostname))
  );
}

const events = (...names) => Object.fromEntries(names.map((name) => [name, event()]));

function area(data) {
  const onChanged = event();
  return {
    onChanged,
    // Browsers give the keys in an order of their own.
    get: async (keys) =>
      structuredClone(
        Object.fromEntries(
          Object.entries(data)
            .filter(([key]) => !keys || [keys].flat().includes(key))
            .sort(),
        ),
      ),
    async set(items) {
      Object.assign(data, structuredClone(items));
      onChanged.emit(items);
    },
    remove: async (keys) => [keys].flat().forEach((key) => delete data[key]),
  };
}

/** What outlives a background. */
export function newWorld() {
  return { session: {}, local: {}, tabs: new Map(), cookies: [], rules: [], reloads: 0, refusesCookies: false };
}

/** The API for one run of the background. */
export function apiOf(world) {
  const tabOf = (id) => world.tabs.get(id) ?? {};
  const paint = (field, key) => async (details) => void (tabOf(details.tabId)[field] = details[key]);
  const nothing = async () => undefined;
  const onMessage = event();
  return {
    runtime: {
      getURL: (file) => `chrome-extension://simulated/${file}`,
      sendMessage: (message) => onMessage.emit(message)[0],
      onMessage,
      ...events('onInstalled'),
    },
    i18n: { getMessage: (key, values) => messages[key].message.replace(/\$(\d)/g, (_, n) => values[n - 1] ?? '') },
    storage: { session: area(world.session), local: area(world.local), managed: area({}) },
    permissions: { contains: async () => true, ...events('onAdded', 'onRemoved') },
    alarms: { create: nothing, clear: nothing, ...events('onAlarm') },
    action: {
      setTitle: paint('title', 'title'),
      setBadgeText: paint('badge', 'text'),
      setIcon: paint('icon', 'path'),
      setBadgeBackgroundColor: paint('ground', 'color'),
      setBadgeTextColor: paint('ink', 'color'),
    },
    tabs: {
      get: async (id) => (world.tabs.has(id) ? { id, incognito: false } : Promise.reject(new Error('No such tab'))),
      query: async () => [...world.tabs.keys()].map((id) => ({ id })),
      reload: async () => void world.reloads++,
      update: async () => void world.reloads++,
      ...events('onRemoved', 'onReplaced'),
    },
    webNavigation: {
      getFrame: async ({ tabId }) => tabOf(tabId).frame ?? null,
      ...events('onBeforeNavigate', 'onCommitted', 'onHistoryStateUpdated', 'onCompleted', 'onErrorOccurred'),
    },
    webRequest: {
      ResourceType: ['main_frame', 'sub_frame', 'xmlhttprequest', 'script', 'stylesheet', 'image', 'websocket'],
      ...events('onSendHeaders', 'onHeadersReceived', 'onResponseStarted', 'onBeforeRedirect', 'onErrorOccurred'),
    },
    declarativeNetRequest: {
      getSessionRules: async () => world.rules,
      async updateSessionRules({ removeRuleIds = [], addRules = [] }) {
        world.rules = [...world.rules.filter(({ id }) => !removeRuleIds.includes(id)), ...addRules];
      },
    },
    // One jar of host-only cookies on `/`.
    cookies: {
      getAllCookieStores: async () => [{ id: '0', tabIds: [...world.tabs.keys()] }],
      get: async () => null,
      getAll: async ({ url }) => world.cookies.filter(({ domain }) => domain === new URL(url).hostname),
      async set(cookie) {
        if (world.refusesCookies) throw new Error('Refused');
        keepCookie(world, cookie);
      },
    },
  };
}

export function keepCookie(world, { url, name, value, expirationDate }) {
  const domain = new URL(url).hostname;
  world.cookies = world.cookies.filter((other) => other.name !== name || other.domain !== domain);
  if (expirationDate !== 1) world.cookies.push({ name, value, domain, path: '/', hostOnly: true });
}

// Modules keep the API that was current when they were loaded, as a stopped background keeps its own.
// Wording needs no more than `i18n`, and so no background.
export default globalThis.simulatedApi ?? apiOf(newWorld());
