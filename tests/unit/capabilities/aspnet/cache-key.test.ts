import { expect, test } from 'vitest';
import { createAspNetProvider } from '../../../../src/capabilities/aspnet/create-aspnet-provider.js';
import { agents, capsFile, request } from './files.js';

const tellsEdge = '<case match="Edg/">browser=Edge</case> browser=Chrome';
const keyed = (length, rules = tellsEdge) => capsFile(rules, `userAgentCacheKeyLength="${length}"`);
const check = (configs, agent = agents.chrome) => createAspNetProvider({ configs }).checkCacheKey(request(agent));

test('Edge of the same version shares the default key with Chrome', () => {
  const partingLength = agents.chrome.length + 1;
  const userAgent = `${agents.chrome} Edg/151.0.0.0`;
  expect(check([capsFile(tellsEdge)])).toEqual({
    length: 64,
    clashes: [{ name: 'Edge 151 on Windows', userAgent, differences: ['browser'], partingLength }],
    partingLength,
    unchecked: [],
  });
});

test('the length that it gives is the shortest that parts them, and is inherited', () => {
  const { partingLength } = check([keyed(64)]);
  expect(check([keyed(partingLength - 1)]).clashes).toHaveLength(1);
  expect(check([keyed(partingLength), capsFile('')])).toMatchObject({ length: partingLength, clashes: [] });
});

test('browsers that get the same answer do not clash', () => {
  expect(check([keyed(64, 'browser=Any')]).clashes).toEqual([]);
});

test('a wrong name comes before a wrong version', () => {
  const rules = String.raw`<filter match="Chrome/(\d+)">version=$1 major=$1</filter>${tellsEdge}`;
  expect(check([keyed(64, rules)]).clashes.map(({ name }) => name)).toEqual([
    'Edge 151 on Windows',
    'Chrome 150 on Windows',
  ]);
});

test('a short key takes in other engines', () => {
  const { clashes } = check([keyed(11, '<case match="Trident">browser=IE</case>')], agents.firefox);
  expect(clashes).toMatchObject([{ name: 'Internet Explorer 11', partingLength: 14 }]);
});

test('there is no clash where both are cached under their whole agent', () => {
  expect(check([keyed(64, `isMobileDevice=true ${tellsEdge}`)]).clashes).toEqual([]);
  expect(check([keyed(64, '<case match="Edg/">isMobileDevice=true</case>')]).clashes).toHaveLength(1);
});

test('a neighbour whose detection fails is named, and does not fail this request', () => {
  const provider = createAspNetProvider({ configs: [keyed(64, '<case match="OPR/"><case match="("/></case>')] });
  const { warnings } = provider.detect(request(agents.chrome), { explain: true });
  expect(warnings).toEqual([expect.stringMatching(/^Detection fails for Opera/)]);
});

test('only an explained detection warns', () => {
  const provider = createAspNetProvider({ configs: [keyed(64)] });
  expect(provider.detect(request(agents.chrome)).warnings).toEqual([]);
  expect(provider.detect(request(agents.chrome), { explain: true }).warnings).toEqual([
    expect.stringMatching(/^Edge 151 on Windows shares .* Set userAgentCacheKeyLength to 112 /),
  ]);
});
