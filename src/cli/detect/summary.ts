import {
  type CapabilityProvider,
  type CapabilityValue,
  describeBrowser,
  type Detection,
  type RequestHeaders,
} from '../../capabilities/provider.js';
import { truncate } from '../../text/printable.js';
import { cacheAnswers } from './answer-cache.js';

interface Share {
  count: number;
  /** Of all requests, from 0 to 1. */
  share: number;
}

export interface Group<Row> extends Share {
  /** The commonest first. They add up to less than `count` where rarer ones are left out. */
  rows: (Row & Share)[];
}

export interface BrowserRow {
  browser: string | null;
  majorVersion: string | null;
}

export interface Summary {
  requests: number;
  /** Lines that were reported and not answered. */
  skipped: number;
  approximate: boolean;
  /** False where there were too many different rows to keep, so that a row's count may be too low. */
  exact: boolean;
  browsers: Group<BrowserRow>;
  crawlers: Group<BrowserRow>;
  unknown: Group<{ userAgent: string }>;
  by?: { capability: string; exact: boolean; rows: ({ value: CapabilityValue } & Share)[] };
}

/** All that is counted of a request. `browser` and `value` are JSON, so that they can be keys. */
interface Sorted {
  group: 'browsers' | 'crawlers' | 'unknown';
  browser: string;
  value: string;
}

const mostUnknown = 20;
const longestText = 500;

/** Counts requests by their browser, and by one other capability. */
export class Summariser {
  /** The names of the capabilities that answers had, until one had that of `by`. */
  otherCapabilities? = new Set<string>();
  private readonly groups = {
    browsers: new BoundedCounter(),
    crawlers: new BoundedCounter(),
    unknown: new BoundedCounter(),
  };
  private readonly values = new BoundedCounter();
  private readonly sort: (headers: RequestHeaders) => Sorted;
  private approximate = false;

  constructor(
    provider: CapabilityProvider,
    private readonly by?: string,
  ) {
    this.sort = cacheAnswers(
      (headers) => this.sortDetection(provider.detect(headers)),
      (sorted) => [sorted, sorted.browser.length + sorted.value.length],
    );
  }

  add(headers: RequestHeaders): void {
    const { group, browser, value } = this.sort(headers);
    this.groups[group].add(group === 'unknown' ? truncate(headers.get('user-agent') ?? '', longestText) : browser);
    this.values.add(value);
  }

  summarise(skipped: number): Summary {
    const { groups, values, by, approximate } = this;
    const shareOf = (count: number): Share => ({ count, share: count / (values.total || 1) });
    function groupOf<Row>(counter: BoundedCounter, toRow: (key: string) => Row, most?: number): Group<Row> {
      const rows = counter.commonestFirst().slice(0, most);
      return { ...shareOf(counter.total), rows: rows.map(([key, count]) => ({ ...toRow(key), ...shareOf(count) })) };
    }
    const toBrowser = (key: string): BrowserRow => JSON.parse(key) as BrowserRow;
    const toValue = (key: string): { value: CapabilityValue } => ({ value: JSON.parse(key) as CapabilityValue });
    return {
      requests: values.total,
      skipped,
      approximate,
      exact: Object.values(groups).every(({ isExact }) => isExact),
      browsers: groupOf(groups.browsers, toBrowser),
      crawlers: groupOf(groups.crawlers, toBrowser),
      unknown: groupOf(groups.unknown, (userAgent) => ({ userAgent }), mostUnknown),
      by: by === undefined ? undefined : { capability: by, exact: values.isExact, rows: groupOf(values, toValue).rows },
    };
  }

  private sortDetection(detection: Detection): Sorted {
    const { capabilities } = detection;
    this.approximate ||= detection.approximate;
    if (this.by === undefined || capabilities.has(this.by)) this.otherCapabilities = undefined;
    for (const name of this.otherCapabilities ? capabilities.keys() : []) this.otherCapabilities?.add(name);

    const { name, version } = describeBrowser(detection);
    const row: BrowserRow = { browser: name ?? null, majorVersion: version?.split('.')[0] ?? null };
    const isCrawler = normalise(capabilities.get('crawler')) === true;
    return {
      group: isCrawler ? 'crawlers' : name === undefined ? 'unknown' : 'browsers',
      browser: JSON.stringify(row),
      value: JSON.stringify(normalise(capabilities.get(this.by ?? ''))),
    };
  }
}

/** ASP.NET's values are text, and its files write both `true` and `True`. */
function normalise(value: CapabilityValue = null): CapabilityValue {
  if (typeof value !== 'string') return value;
  return /^(?:true|false)$/i.test(value) ? value.toLowerCase() === 'true' : truncate(value, longestText);
}

interface TextCount {
  count: number;
  /** The most that it can have had before it was last dropped. */
  missed: number;
}

/** Counts texts in level memory. Past its size it drops the rarer half, by Metwally's Space-Saving rule. */
export class BoundedCounter {
  total = 0;
  private entries = new Map<string, TextCount>();
  private mostDropped = 0;

  constructor(private readonly size = 20_000) {}

  /** Once texts have been dropped, a count may be too low. The total never is. */
  get isExact(): boolean {
    return this.mostDropped === 0;
  }

  add(text: string): void {
    this.total++;
    const entry = this.entries.get(text);
    if (entry) {
      entry.count++;
      return;
    }
    if (this.entries.size >= this.size) this.dropRarer();
    // A string cut from the input keeps its whole chunk in memory, and a copy does not.
    this.entries.set(structuredClone(text), { count: 1, missed: this.mostDropped });
  }

  commonestFirst(): [text: string, count: number][] {
    return [...this.entries]
      .map(([text, { count }]): [string, number] => [text, count])
      .sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || (a < b ? -1 : 1));
  }

  private dropRarer(): void {
    const most = ([, { count, missed }]: [string, TextCount]): number => count + missed;
    const sorted = [...this.entries].sort((a, b) => most(b) - most(a));
    const [firstDropped] = sorted.splice(this.size / 2);
    if (firstDropped) this.mostDropped = most(firstDropped);
    this.entries = new Map(sorted);
  }
}
