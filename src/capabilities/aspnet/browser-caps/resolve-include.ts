import { normalisePath } from '../normalise-path.js';
import { requiredAttribute, type XmlElement } from '../xml/element.js';

/** The path in a `src` or `configSource`, resolved against the file that holds it. */
export function resolveInclude(element: XmlElement, attribute: 'src' | 'configSource'): string {
  const path = requiredAttribute(element, attribute).trim();
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(path);
  return normalisePath(isAbsolute ? path : `${element.location.file}/../${path}`);
}
