import { createHash } from 'node:crypto';

export const md5 = (text) => createHash('md5').update(String(text)).digest('hex');

/** Chance that is the same on every run. */
export function createDice(seed) {
  let rolls = 0;
  const bytes = () => createHash('sha256').update(`${seed}:${rolls++}`).digest();
  const below = (limit) => bytes().readUInt32BE() % limit;
  const shuffle = (items) =>
    items
      .map((item) => [below(1e9), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return {
    below,
    shuffle,
    pick: (items) => items[below(items.length)],
    hex: (length) => bytes().toString('hex').slice(0, length),
    base64: (length) => bytes().toString('base64', 0, length),
  };
}

const fruit = 'apple banana cherry damson elder fig grape hazel kiwi lemon mango nectarine olive pear'.split(' ');
const tips = ['Save your cart for later', 'Delivery is free on Fridays', 'Ask us about gift cards', 'Try the new app'];
const list = (items) => `<ul>${items.map((item) => `<li><a href="/p/${item}">${item}</a></li>`).join('')}</ul>`;
const iso = (ms) => new Date(ms).toISOString();
const deployed = Date.UTC(2023, 9, 31, 23, 59, 50);

/**
 * What a healthy page can hold. Each is given the dice, the request's `index`, and the server's `name` and `number`.
 * The fake clock starts at 22:13:20.
 */
export const moving = {
  'a nonce in Base64': ({ dice }) => `<script nonce="${dice.base64(16)}">go()</script>`,
  'an escaped nonce': ({ dice }) => `<i data-n="${dice.base64(24).replaceAll('+', '&#x2B;').replaceAll('/', '\\/')}">`,
  'a short token': ({ dice }) => `<input name="csrf" value="${dice.hex(2)}">`,
  'a token with a steady start': ({ dice }) => `<meta name="t" content="eyJhbGciOi.${dice.hex(12)}.${dice.hex(8)}">`,
  'a digit': ({ dice }) => `<b>${dice.below(3)}</b>`,
  'a number that is nearly always the same': ({ dice }) => `<b>${dice.below(10) === 0 ? 2 : 1}</b>`,
  'the time': () => `<time>${iso(Date.now())}</time>`,
  'the minute, which rolls over on every server': () => `at ${iso(Date.now() + 39_500).slice(11, 16)}`,
  'the minute, which has rolled over on one': ({ number }) =>
    `at ${iso(Date.now() + 38_000 + (number === 2) * 2000).slice(11, 16)}`,
  'the hour, which has rolled over on one': ({ number }) => `Now ${number === 2 ? '1:00' : '12:59'} PM`,
  'a rendering time': ({ dice, number }) => `Rendered in ${2 + dice.below(number + 1)} ms`,
  'a counter': ({ index }) => `Visitor ${998 + index}`,
  'a counter that moves on one server': ({ index, number }) =>
    `Orders: ${number === 1 ? 50 + index : 40 + (number === 2)}`,
  'a token that is renewed on one server': ({ index, number }) =>
    `<i data-t="${md5([number, number === 1 && index > 5])}">`,
  'a state that changes on one server': ({ dice, number }) => `<b>${number === 1 ? dice.hex(9) : 'idle'}</b>`,
  'a shuffled list': ({ dice }) => list(dice.shuffle(fruit)),
  'a shuffled pair': ({ dice }) => list(dice.shuffle(['salt', 'pepper'])),
  'a few of many': ({ dice }) => list(dice.shuffle(fruit).slice(0, 2 + dice.below(3))),
  'a rotating tip': ({ dice }) => `<aside>${dice.pick(tips)}</aside>`,
  'an optional block': ({ dice }) => (dice.below(2) ? '<div class="ad"><script src="/ad.js"></script>Sale</div>' : ''),
  'an edit during the survey': ({ index }) => `<h2>${index < 8 ? 'Closed today' : 'Open as usual'}</h2>`,
  'its own name': ({ name }) => `<!-- ${name.toUpperCase()}.internal --><img src="/${name}/dot.gif">`,
  'its own name beside a time': ({ name, dice }) => `${name} ${dice.below(1000) / 1000}`,
  'its own name among shuffled ones': ({ name, dice }) => list(dice.shuffle([name, 'north', 'south', 'east'])),
  'a host name that is in no header': ({ number }) => `Served by <b>${fruit[number]}</b>`,
  'a container’s id': ({ number }) => `<!-- ${md5(number).slice(0, 12)} -->`,
  'a key of its own': ({ number }) => `<i data-k="${createDice(number).base64(32)}">`,
  'a file’s time, the same on most': ({ number }) => `<link href="/a.css?v=${deployed / 1000 + (number === 2)}">`,
  'a file’s time, days apart': ({ number }) => `<link href="/a.css?version=${deployed / 1000 + number * 99_999}">`,
  'a hash of a file’s time': ({ number }) => `<link href="/css.php?t=x&amp;hash=${md5(number)}">`,
  'a page’s time, to the minute': ({ number }) => `Last modified: 2023/10/1${number} 12:00`,
  'files’ times in a shuffled list': ({ number, dice }) =>
    list(dice.shuffle(fruit.slice(0, 4).map((item) => `${item}.png?${deployed / 1000 + number * 7}`))),
  'a start-up time, around midnight': ({ number }) => `Up since ${new Date(deployed + number * 4000).toUTCString()}`,
  'a cached copy’s time': ({ number }) =>
    `<!-- ${iso(deployed + number * 5e7)
      .slice(0, 19)
      .replace('T', ' ')} -->`,
};

/** The same page as the old build has it, and as the new. */
export const changes = {
  'a script’s hash': ['<script src="/s/app.0be3d512.js"></script>', '<script src="/s/app.4f2a91c7.js"></script>'],
  'a word that the page has elsewhere': ['<a>Log in</a>', '<a>Sign in</a>'],
  'a price': ['<td>41</td>', '<td>42</td>'],
  'a new block': ['<hr>', '<hr><p>Returns are free</p>'],
  'a version': ['Shop 2.9.1', 'Shop 2.10.0'],
  'opening hours': ['from 09:00', 'from 09:30'],
  'a duration in a style sheet': ['a{transition: 900ms}', 'a{transition: 200ms}'],
  'a setting that reads like a gauge': ['"connections":5}', '"connections":50}'],
  'a number of days': ['Delivery time 14 days', 'Delivery time 2 days'],
  punctuation: ['if(a>b)', 'if(a<b)'],
  'text without spaces': ['欢迎光临本店', '欢迎访问本店'],
};

/** One line, as a minifier leaves it. */
export function page(...parts) {
  return `<!doctype html><title>Shop</title><nav>Log out, Sign up</nav><main>${parts.join('')}</main><footer>Bye</footer>`;
}
