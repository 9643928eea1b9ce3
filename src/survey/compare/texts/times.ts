/** A value, with the text on either side of it. */
export interface Placed {
  text: string;
  before: string;
  after: string;
}

const near = 40;
/** How far from an age the time may stand that it counts from, as in `<span title="2026-01-05 09:12:44">9 min.</span>`. */
const beside = 120;

const month = String.raw`[A-Z][a-z]{2,8}\.?`;
const date = String.raw`\d{4}[-/]\d\d[-/]\d\d|\d\d?[./]\d\d?[./]\d{4}|(?:\w{3},? )?(?:\d\d? ${month}|${month} +\d\d?,?)(?: \d{4},?)?`;
const clockTime = String.raw`(?:(?:${date})(?:T| at | ))?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?`;
const unixTime = String.raw`1[4-9]\d{8}(?:\d{3}|\.\d+)?`;
const moment = new RegExp(String.raw`(?<!\d)(?:${clockTime}|${unixTime})(?!\d)`, 'g');
const unit = '(?:ms|msec|millisecond|s|sec|second|m|min|minute|h|hr|hour|d|day|week|month|year)s?';
const duration = new RegExp(String.raw`(?:(?<![\d.])\d+(?:\.\d+)? ?|\b(?:an?|one) |\bage-)${unit}\b\.?`, 'gi');

/** The match that a value is, holds or is a part of, as the day is in `Mon, 21 Dec 2026 15:47:05`, and what else the value holds. */
function overlap(pattern: RegExp, { before, text, after }: Placed): { match: string; rest: string } | undefined {
  if (text.length > 80) return undefined;
  const head = before.slice(-near);
  const whole = head + text + after.slice(0, near);
  const [start, end] = [head.length, head.length + text.length];
  const found = [...whole.matchAll(pattern)].find(({ index, 0: match }) => index < end && index + match.length > start);
  return (
    found && {
      match: found[0],
      rest: whole.slice(start, found.index) + whole.slice(found.index + found[0].length, end),
    }
  );
}

export function readMoment(value: Placed): { match: string; rest: string } | undefined {
  return overlap(moment, value);
}

/** A time such as `09:30` on every server was written by a person, as opening hours are. A clock rarely gives only those. */
export function isSchedule(match: string): boolean {
  return /^\d\d?:(?:00|15|30|45)(?: ?[AP]M)?$/.test(match);
}

/**
 * Whether a value says how long ago something was: `9 min. ago`, `up 3 days`, or `9 min.` beside a time. A delivery time
 * of `14 days` does not. In a stored copy of a page, so does the time that it took to make: `in 0.04 seconds`.
 */
export function isAge(value: Placed, isStored: boolean): boolean {
  const { before, after } = value;
  const found = overlap(duration, value);
  if (!found) return /uptime\w*\W{1,8}$/i.test(before.slice(-near)) && /^[\d.]+$/.test(value.text);
  const isAgo =
    /^[^<>"]{0,30}\bago\b/i.test(after) || /\b(?:up|uptime|age|idle|since)\b[^a-z]{0,12}$/i.test(before.slice(-near));
  const isTiming = isStored && /\d ?(?:ms|msec|millisecond|s|sec|second)s?\b/i.test(found.match);
  return (
    isAgo ||
    isTiming ||
    `${before.slice(-beside)} ${after.slice(0, near)}`.search(new RegExp(String.raw`(?:${date})\D{1,4}\d\d?:\d\d`)) >= 0
  );
}

export function readsAsTime(value: Placed, isStored: boolean): boolean {
  return readMoment(value) !== undefined || isAge(value, isStored);
}

/** For a pattern that must still match tomorrow: the text in pieces, of which every second one is a time. */
export function splitAtMoments(text: string): string[] {
  return text.split(new RegExp(`(${moment.source})`));
}
