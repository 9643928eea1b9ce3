import { createAspNetProvider } from '../../../../src/capabilities/aspnet/create-aspnet-provider.js';

export const agents = {
  chrome:
    'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/151.0.0.0 Safari/537.36',
  firefox: 'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0',
  explorer: 'Mozilla/4.0 (compatible; MSIE 8.0; Windows NT 6.1; Trident/4.0)',
};

/** Its first definition is on line 2, and each other on the next. */
export function browserFile(path, ...definitions) {
  return { path, text: ['<browsers>', ...definitions, '</browsers>'].join('\n') };
}

export function capsFile(content, attributes = '', path = 'web.config') {
  return { path, text: `<browserCaps ${attributes}>\n${content}\n</browserCaps>` };
}

export function sets(values) {
  const elements = Object.entries(values).map(([name, value]) => `<capability name="${name}" value="${value}"/>`);
  return `<capabilities>${elements.join('')}</capabilities>`;
}

export const when = (pattern) => `<identification><userAgent match="${pattern}"/></identification>`;

/** A definition that adds its label to the capability `trail`. */
export function traced(kind, attributes, label, content = '') {
  return `<${kind} ${attributes}>${content}${sets({ trail: `\${trail} ${label}` })}</${kind}>`;
}

export const bareMachine = [browserFile('Browsers/root.browser', '<browser id="Default"/>')];

export function request(userAgent, headers = {}) {
  return new Map(Object.entries({ 'user-agent': userAgent, ...headers }));
}

export function detect(sources, userAgent = 'agent', headers = {}) {
  return createAspNetProvider(sources).detect(request(userAgent, headers), { explain: true });
}

export function capabilitiesOf(sources, userAgent?, headers?) {
  return Object.fromEntries(detect(sources, userAgent, headers).capabilities);
}

export function withApp(...definitions) {
  return { machine: bareMachine, app: [browserFile('app.browser', ...definitions)] };
}
