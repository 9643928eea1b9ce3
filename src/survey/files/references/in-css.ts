import {
  isTokenAtKeyword,
  isTokenFunction,
  isTokenString,
  isTokenURL,
  tokenizer,
  TokenType,
} from '@csstools/css-tokenizer';
import { type Reference, referenceTo } from './reference.js';

/** The style sheets that some CSS imports, and its fonts and images. */
export function referencesInCss(css: string, base: URL): Reference[] {
  if (!/url\(|@import|image-set\(/i.test(css)) return [];
  const references: Reference[] = [];
  const tokens = tokenizer({ css });
  const openFunctions: string[] = [];
  let atRule = '';

  while (!tokens.endOfFile()) {
    const token = tokens.nextToken();
    const [type] = token;
    if (isTokenAtKeyword(token)) atRule = token[4].value.toLowerCase();
    else if (type === TokenType.Semicolon || type === TokenType.OpenCurly) atRule = '';
    else if (isTokenFunction(token)) openFunctions.push(token[4].value.toLowerCase());
    else if (type === TokenType.OpenParen) openFunctions.push('');
    else if (type === TokenType.CloseParen) openFunctions.pop();
    // The address in `@namespace` is only a name.
    else if ((isTokenURL(token) || isTokenString(token)) && atRule !== 'namespace') {
      const inside = openFunctions.at(-1);
      const isAddress = isTokenURL(token) || /^url$|image-set$/.test(inside ?? '');
      const { value } = token[4];
      if (atRule === 'import' && (isAddress || inside === undefined)) {
        references.push(...referenceTo(value, base, 'style', 'essential'));
      } else if (isAddress) references.push(...referenceTo(value, base, 'picture', 'optional'));
    }
  }
  return references;
}
