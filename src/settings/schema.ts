import * as v from 'valibot';
import { isHeaderName, maxNameLength } from '../http/headers.js';
import { isKnownSessionCookie } from '../http/secrets.js';
import { compileRegex } from '../regex/compile-regex.js';
import { InputError, orInputError } from '../text/input-error.js';
import { printable, quote } from '../text/printable.js';
import { parseLink } from './links.js';
import type { Route, SiteLink, SiteRule, SiteServer } from './settings.js';
import { parseSite } from './sites.js';

export const maxEntries = 5000;
const maxPatternLength = 1000;
const maxRouteLength = 1000;

/** Another value in one of these would break the request, or replace the user's cookies or sign-in. */
const reservedHeader =
  /^(?:host|cookie|authorization|connection|keep-alive|upgrade|te|trailer|transfer-encoding|content-length|proxy-.*|sec-.*)$/i;

const text = v.string('must be text');

/** Text that a function of ours reads, or refuses with an `InputError`. */
function readBy(read: (input: string) => string): v.GenericSchema<string> {
  return v.pipe(
    text,
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const result = orInputError(() => read(dataset.value));
      if (typeof result === 'string') return result;
      addIssue({ message: result.reason });
      return NEVER;
    }),
  );
}

function checkPattern(pattern: string): string {
  if (pattern === '') throw new InputError('must not be empty; leave it out to take the whole value');
  if (pattern.length > maxPatternLength) throw new InputError(`must be at most ${maxPatternLength} characters`);
  compileRegex(pattern);
  return pattern;
}

const name = v.pipe(
  text,
  v.trim(),
  v.nonEmpty('must not be empty'),
  v.maxLength(maxNameLength, `must be at most ${maxNameLength} characters`),
  v.check((input) => printable(input) === input, 'must not hold control or invisible characters'),
);

const token = v.pipe(
  name,
  v.regex(/^[ -~]*$/, ({ input }) => `${quote(input)} must be in ASCII`),
  v.check(isHeaderName, ({ input }) => `${quote(input)} must be a name alone, with no space, colon or value`),
);

const label = v.pipe(
  name,
  v.check((input) => Array.from(input).length <= 3, 'must be 1 to 3 characters'),
);

const colour = v.pipe(text, v.trim(), v.regex(/^#[\da-f]{6}$/i, 'must be a colour such as #1a73e8'), v.toLowerCase());

function entry<Fields extends v.ObjectEntries>(
  fields: Fields,
): v.StrictObjectSchema<Fields, v.ErrorMessage<v.StrictObjectIssue>> {
  return v.strictObject(fields, ({ expected }) => {
    if (expected === 'Object') return 'must be an object';
    return expected === 'never' ? `unknown field; the fields are ${Object.keys(fields).join(', ')}` : 'is missing';
  });
}

const eitherSource = 'needs either "header" or "cookie", and not both';

function hasOneSource({ header, cookie }: Pick<Route, 'header' | 'cookie'>): boolean {
  return (header === undefined) !== (cookie === undefined);
}

export const siteSchema = readBy(parseSite);

export const ruleSchema: v.GenericSchema<SiteRule> = v.pipe(
  entry({
    site: siteSchema,
    header: v.optional(token),
    cookie: v.optional(token),
    pattern: v.optional(readBy(checkPattern)),
  }),
  v.check((rule) => hasOneSource(rule), eitherSource),
);

const routeHeader = v.pipe(
  token,
  v.check(
    (input) => !reservedHeader.test(input),
    ({ input }) => `${quote(input)} is the browser's own header, which a route cannot replace`,
  ),
);

const routeCookie = v.pipe(
  token,
  v.check(
    (input) => !isKnownSessionCookie(input),
    ({ input }) => `${quote(input)} holds a session, which is never changed`,
  ),
);

const routeValue = v.pipe(
  text,
  v.trim(),
  v.nonEmpty('must not be empty'),
  v.maxLength(maxRouteLength, `must be at most ${maxRouteLength} characters`),
  v.regex(/^[ -~]*$/, 'must be printable ASCII, since browsers send other characters in different ways'),
);

const routeSchema: v.GenericSchema<Route> = v.pipe(
  entry({ header: v.optional(routeHeader), cookie: v.optional(routeCookie), value: routeValue }),
  v.check((route) => hasOneSource(route), eitherSource),
  v.forward(
    v.check(
      ({ cookie, value }) => cookie === undefined || !value.includes(';'),
      "must be the cookie's value alone, with no semicolon",
    ),
    ['value'],
  ),
);

export const serverSchema: v.GenericSchema<SiteServer> = entry({
  site: siteSchema,
  name,
  alias: v.optional(name),
  label: v.optional(label),
  colour: v.optional(colour),
  route: v.optional(routeSchema),
});

export const linkSchema: v.GenericSchema<SiteLink> = entry({
  site: siteSchema,
  name: v.optional(name),
  url: readBy(parseLink),
});
