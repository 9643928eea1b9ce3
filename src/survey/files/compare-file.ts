import { meaningOf } from '../../http/header-meanings.js';
import { groupBy, isSteady } from '../../text/collections.js';
import type { Assessment } from '../compare/build-report.js';
import { findDifferences } from '../compare/find-differences.js';
import type { Ignore } from '../compare/ignore.js';
import { profileServers } from '../compare/profile-servers.js';
import { groupByServer, type Sample, unnamedServer } from '../sample/sample.js';
import type { Difference } from '../types.js';
import { gives } from './browser-rules.js';
import type { FileAsker } from './file-asker.js';
import type { Reference } from './references/reference.js';

export interface FileComparison {
  /** The servers with other content. */
  odd: string[];
  headers: Difference[];
  isKnown: boolean;
}

export const agreement: FileComparison = { odd: [], headers: [], isKnown: true };

/** How many answers each server gives in turn, for as long as luck could explain that they differ. */
const answersToCompare = [2, 5, 10];
/** These follow from the content, or from the part of it that was asked for. */
const ofContent = /^(?:last-modified|content-length|content-range|accept-ranges)$/;

/** Compares the files on which a first answer from each server disagreed. One survey's files share what it learns. */
export class FileComparer {
  readonly #nameHeaders: string[];
  readonly #hasOneServer: boolean;
  /** Headers that are new in every response, such as an id under an unknown name. */
  readonly #noise = new Set<string>();
  /** A server that sends one file with another `Cache-Control` sends hundreds with it, and asking again for one will do. */
  readonly #byHeaders = new Map<string, FileComparison>();

  constructor(
    { report }: Assessment,
    private readonly ignore: Ignore,
  ) {
    this.#hasOneServer = report.compared?.length === 1;
    this.#nameHeaders = (report.candidates ?? []).map(({ header }) => header.toLowerCase());
  }

  seemsToDiffer(file: Reference, asker: FileAsker): boolean {
    const given = givenBy(file, asker);
    return !isSteady(given, ({ body }) => body?.hash) || this.#differingHeaders(given).length > 0;
  }

  /** A file may hold a time or its server's name, so it is compared as a page is. A second must have passed since it was first asked for. */
  async compare(file: Reference, asker: FileAsker): Promise<FileComparison> {
    if (this.#hasOneServer || !this.seemsToDiffer(file, asker)) return agreement;
    const given = givenBy(file, asker);
    const names = this.#differingHeaders(given);
    const values = [...groupByServer(given)].map(([server, [first]]) => [
      server,
      names.map((name) => first?.headers.get(name)),
    ]);
    const key = isSteady(given, ({ body }) => body?.hash) ? JSON.stringify([names, values]) : undefined;
    const result = (key !== undefined && this.#byHeaders.get(key)) || (await this.#askAgain(file, asker));
    if (key !== undefined && result.odd.length === 0) this.#byHeaders.set(key, result);
    return result;
  }

  async #askAgain(file: Reference, asker: FileAsker): Promise<FileComparison> {
    let result = agreement;
    for (const times of answersToCompare) {
      await asker.ask(times, true);
      const given = givenBy(file, asker);
      const profiles = profileServers(groupByServer(given), this.#nameHeaders);
      for (const name of this.#differingHeaders(given)) {
        const groups = [...groupBy(given, ({ headers }) => headers.get(name) ?? '').values()];
        if (groups.length === given.length) this.#noise.add(name);
      }
      if (profiles.length < 2) return this.#compareNameless(given);

      const { differences, isUnsure, caveat } = findDifferences(profiles, this.#nameHeaders, this.ignore);
      const body = differences.find(({ field }) => field === 'body');
      const odd = body ? oddOnesOf(body) : [];
      result = {
        odd,
        headers: differences.filter(({ field }) => field !== 'body' && this.#counts(field)),
        isKnown: !caveat,
      };
      if (!isUnsure) break;
    }
    return result;
  }

  /** With no names, the sign of a difference is that the same few values keep coming back by turns. */
  #compareNameless(given: readonly Sample[]): FileComparison {
    const comeByTurns = (values: readonly unknown[]): boolean => {
      const kinds = new Set(values).size;
      const runs = values.filter((value, index) => index === 0 || value !== values[index - 1]).length;
      return kinds > 1 && kinds * 4 <= values.length && runs > kinds + 1;
    };
    const hashes = given.map(({ body }) => body?.hash);
    const headers = this.#differingHeaders(given).flatMap((field): Difference[] => {
      const values = given.map(({ headers }) => headers.get(field) ?? null);
      const versions = [...groupBy(values, (value) => value)].sort(([, a], [, b]) => b.length - a.length);
      const byVersion = versions.map(([value], index) => [`version ${index + 1}`, value] as const);
      return comeByTurns(values) ? [{ field, values: Object.fromEntries(byVersion), odd: [unnamedServer] }] : [];
    });
    return { odd: comeByTurns(hashes) ? [unnamedServer] : [], headers, isKnown: isSteady(hashes, String) };
  }

  #differingHeaders(given: readonly Sample[]): string[] {
    const names = new Set(given.flatMap(({ headers }) => [...headers.keys()]));
    return [...names]
      .filter((name) => this.#counts(name) && !isSteady(given, ({ headers }) => headers.get(name)))
      .sort();
  }

  #counts(name: string): boolean {
    const { role } = meaningOf(name);
    const isTelling = (role === 'other' || role === 'build') && !ofContent.test(name);
    return isTelling && !this.#noise.has(name) && !this.#nameHeaders.includes(name);
  }
}

/** Where no group of servers is the largest, all of them. */
export function oddOnesOf({ odd, values }: Difference): string[] {
  return odd.length > 0 ? odd : Object.keys(values);
}

export function givenBy(file: Reference, { answers }: FileAsker): Sample[] {
  return answers.filter((answer) => gives(file, answer));
}
