import { maskValue } from '../origin/mask-value.js';
import type { Header } from '../origin/types.js';
import { roleOf } from '../survey/header-roles.js';
import { printable, truncate } from '../text/printable.js';
import { isFailure, type PageRequest, type RequestToServer } from './request-log.js';

/** A header that says which build answered. */
export interface Build {
  /** In lower case. */
  header: string;
  value: string;
}

/** The latest live success, or failure, with one build from one server in one area of a host. */
export interface BuildSample extends Build, RequestToServer {}

/**
 * The survey compares one address on several servers. A page and its script are different resources, so the headers that
 * describe a resource or a protocol differ between them on a healthy farm.
 */
const aboutResource =
  /^(?:last-modified|x-(?:amz|goog|ms|oss)-.*|(?:x-)?(?:hash|sha\d*|rev)|.*revision-id)$|(?:^|[-_])(?:checksum|file|asset|resource|entity|object|row|record|document|content|page|data|cache|api|protocol|mime|websocket|accept|supported|min|max)(?:$|[-_])/;

const maxCachedNames = 1000;
const buildNames = new Map<string, boolean>();
const maxValueLength = 100;
const maxSamples = 40;

/** This is asked of every header of the site's own scripts and calls, so each name is judged once. */
function namesBuild(header: string): boolean {
  let answer = buildNames.get(header);
  if (answer === undefined) {
    if (buildNames.size >= maxCachedNames) buildNames.clear();
    const name = header.toLowerCase();
    buildNames.set(header, (answer = roleOf(name) === 'build' && !aboutResource.test(name)));
  }
  return answer;
}

export function readBuilds(headers: readonly Header[]): Build[] {
  const builds: Build[] = [];
  for (const { name, value } of headers) {
    if (!namesBuild(name)) continue;
    const header = name.toLowerCase();
    const text = truncate(printable(maskValue(header, value)).trim(), maxValueLength);
    const earlier = builds.find((build) => build.header === header);
    // Chromium gives a repeated header as it was sent, and Firefox joins it.
    if (earlier) earlier.value = truncate(`${earlier.value}, ${text}`, maxValueLength);
    else if (text !== '') builds.push({ header, value: text });
  }
  return builds;
}

export function isCode({ type }: Pick<PageRequest, 'type'>): boolean {
  return type === 'script' || type === 'stylesheet';
}

/** Requests in one area go to one application: all scripts and style sheets, or the calls under one top folder. */
export function areaOf(request: PageRequest): string {
  return isCode(request) ? 'code' : (/^\/[^/]*(?=\/)/.exec(request.path)?.[0] ?? '/');
}

/** Changes `samples` in place, and says whether that could change a finding. */
export function recordBuild(samples: BuildSample[], sample: BuildSample): boolean {
  const area = areaOf(sample.request);
  const rivals = samples.filter(({ header, origin }) => header === sample.header && origin === sample.origin);
  const same = rivals.find(
    ({ value, server, request }) =>
      value === sample.value &&
      server === sample.server &&
      areaOf(request) === area &&
      isFailure(request) === isFailure(sample.request),
  );
  if (same) same.request = sample.request;
  else if (samples.push(sample) > maxSamples) samples.shift();
  return !same || rivals.some(({ value }) => value !== sample.value);
}
