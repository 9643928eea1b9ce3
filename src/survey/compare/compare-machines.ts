import { findSlow } from '../../page/contrast/find-slow.js';
import { groupBy, isSteady, quantile } from '../../text/collections.js';
import { printable, truncate } from '../../text/printable.js';
import { compareNames } from '../../text/words.js';
import { maxClockSkewMs } from '../bounds.js';
import { isDirect, type Sample, spansTick } from '../sample/sample.js';
import type { Certificate, Difference } from '../types.js';
import { toDifference } from './profile-servers.js';

type ByServer = ReadonlyMap<string, readonly Sample[]>;

/** The servers whose `Date` is more than a few seconds from the others'. This machine's clock may be wrong itself. */
export function compareClocks(byServer: ByServer): Difference[] {
  const dated = [...byServer]
    .map(([name, samples]) => ({
      name,
      samples: samples.filter((sample) => isDirect(sample) && !sample.isHit && sample.clockMs),
    }))
    .filter(({ samples }) => samples.length > 0);
  // A page cache may replay the header without saying so.
  const standsStill = ({ samples }: (typeof dated)[number]): boolean =>
    spansTick(samples) && isSteady(samples, ({ headers }) => headers.get('date'));

  const running = dated.filter((server) => !standsStill(server));
  const clocks = running.map(({ name, samples }) => {
    const middleOf = (end: 0 | 1): number =>
      quantile(
        samples.map(({ clockMs }) => clockMs?.[end] ?? 0),
        0.5,
      );
    const [least, most] = [middleOf(0), middleOf(1)];
    return { name, least, most, offset: (least + most) / 2 };
  });
  type Clock = (typeof clocks)[number];
  const agree = (a: Clock, b: Clock): boolean => Math.max(a.least - b.most, b.least - a.most) <= maxClockSkewMs;
  const support = (clock: Clock): number => clocks.filter((other) => agree(clock, other)).length;
  const ranked = clocks.toSorted((a, b) => support(b) - support(a) || Math.abs(a.offset) - Math.abs(b.offset));

  const stances = clocks.map((clock) => {
    const leader = ranked.find((other) => agree(other, clock)) ?? clock;
    const seconds = Math.round((leader.offset - (ranked[0]?.offset ?? 0)) / 1000);
    return { name: clock.name, key: leader, value: `${seconds > 0 ? '+' : ''}${seconds} s` };
  });
  return toDifference('clock', stances);
}

/** A certificate belongs to an address. It is shown under a server's name where the two are the same thing. */
export function compareCertificates(samples: readonly Sample[]): Difference[] {
  // Responses finish in any order, and the same farm should give the same report.
  const byAddress = [...groupBy(samples, ({ address }) => address)].sort(([a], [b]) => compareNames(a, b));
  const stances = byAddress.flatMap(([address, own]) => {
    const certificates = own.flatMap(({ certificate }) => certificate ?? []);
    const kinds = [...new Map(certificates.map((kind) => [kind.fingerprint, kind])).values()];
    if (kinds.length === 0) return [];
    const server = own.find((sample) => sample.server !== undefined)?.server;
    const isItsOwn = samples.every(
      (sample) => sample.server === undefined || (sample.server === server) === (sample.address === address),
    );
    const value = kinds.map(describeCertificate).sort().join('; ');
    return {
      name: isItsOwn ? (server ?? address) : address,
      key: kinds
        .map(({ fingerprint }) => fingerprint)
        .sort()
        .join(),
      value,
    };
  });
  return toDifference('certificate', stances);
}

function describeCertificate({ fingerprint, subject, issuer, expires }: Certificate): string {
  const parts = [subject, issuer && `issued by ${issuer}`, expires && `until ${expires.slice(0, 10)}`];
  const digest = fingerprint.replaceAll(':', '').slice(0, 12).toLowerCase();
  return printable([...parts.flatMap((part) => (part ? truncate(part, 100) : [])), `SHA-256 ${digest}`].join(', '));
}

export function findSlowServers(byServer: ByServer): string[] {
  const timed = [...byServer].map(([name, samples]): [string, number[]] => {
    // An error or a stored copy is often quick, and says nothing of how long the page takes.
    const answers = samples.filter(
      (sample) => isDirect(sample) && !sample.isHit && sample.body && (sample.status ?? 0) < 400,
    );
    return [name, answers.map(({ startedAt, endedAt }) => endedAt - startedAt)];
  });
  return findSlow(new Map(timed)).map(({ name }) => name);
}
