import { meaningOf } from '../../http/header-meanings.js';
import type { Header } from '../../http/headers.js';
import { maskValue } from '../../http/secrets.js';
import { pushBounded } from '../../text/collections.js';
import { printable, truncate } from '../../text/printable.js';
import { type Build, type BuildSample, isCode, isFailure, type PageRequest } from './request-log.js';

const maxValueLength = 100;
const maxSamples = 40;

export function readBuilds(headers: readonly Header[]): Build[] {
  const builds: Build[] = [];
  for (const { name, value } of headers) {
    const { key: header, role, isOfResource } = meaningOf(name);
    if (role !== 'build' || isOfResource) continue;
    const text = truncate(printable(maskValue(header, value)).trim(), maxValueLength);
    const earlier = builds.find((build) => build.header === header);
    // Chromium gives a repeated header as it was sent, and Firefox joins it.
    // Shown by browser-quirks.test.ts: "a header that was sent twice".
    if (earlier) earlier.value = truncate(`${earlier.value}, ${text}`, maxValueLength);
    else if (text !== '') builds.push({ header, value: text });
  }
  return builds;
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
  else pushBounded(samples, sample, maxSamples);
  return !same || rivals.some(({ value }) => value !== sample.value);
}
