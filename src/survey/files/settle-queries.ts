import { maskAddress } from '../../http/addresses.js';
import { groupBy, isSteady } from '../../text/collections.js';
import { escapePattern } from '../compare/texts/words.js';
import type { Assessment } from '../compare/build-report.js';
import { toDifference } from '../compare/profile-servers.js';
import type { Difference } from '../types.js';
import { gives } from './browser-rules.js';
import { FileAsker, type FileMeans } from './file-asker.js';
import { isIgnored, isOnSite, type PageFiles } from './file-list.js';
import type { Reference } from './references/reference.js';

export interface SettledQueries {
  /** Leads from each address that gives the same file as another to that other. */
  sameAs: Map<string, URL>;
  /** Takes the queries of those files out of a text. */
  strip: (text: string) => string;
  /** For the first file whose addresses give different contents. */
  differences: Difference[];
}

type ServerReference = Reference & { server: string };

/**
 * Many applications put a file's time, or a hash of it, into its address: `/app.js?s=1760086400`. A server that got the
 * same bytes a day later then has another page. The same is true of a server with an old file, so the contents decide.
 */
export async function settleQueries(
  pages: readonly PageFiles[],
  assessment: Assessment,
  means: FileMeans,
): Promise<SettledQueries> {
  const sameAs = new Map<string, URL>();
  const names = new Set<string>();
  const differences: Difference[] = [];

  for (const uses of withSeveralQueries(pages, new URL(assessment.report.url), means).slice(0, means.maxFiles)) {
    const [first, ...others] = new Map(uses.map((use) => [use.url.href, use])).values();
    if (!first || means.isStopped()) break;
    const isSame = await giveSameFile(first, others, assessment, means);
    if (isSame) {
      for (const { url } of others) sameAs.set(url.href, first.url);
      names.add(first.url.pathname.replace(/.*\/(?=.)/, ''));
    } else if (isSame === false && differences.length === 0) {
      const stances = uses.map(({ server, url }) => ({ name: server, key: url.href, value: maskAddress(url) }));
      differences.push(...toDifference('body', stances, [stances.map(({ value }) => value)]));
    }
  }

  const query = new RegExp(String.raw`(${[...names].map(escapePattern).join('|')})\?[^\s"'<>)]*`, 'g');
  return { sameAs, differences, strip: (text) => (names.size > 0 ? text.replace(query, '$1') : text) };
}

/** A page may use one path for several files, as with `WebResource.axd`, so the nth on one server goes with the nth on another. */
function withSeveralQueries(pages: readonly PageFiles[], page: URL, means: FileMeans): ServerReference[][] {
  const pathOf = ({ url }: Reference): string => url.origin + url.pathname;
  const uses = pages.flatMap(({ server, references, steady }) => {
    const distinct = [...new Map(references.map((reference) => [reference.url.href, reference])).values()];
    return [...groupBy(distinct, pathOf)].flatMap(([path, own]) =>
      own.flatMap((use, nth) => (steady.has(use.url.href) ? { ...use, server, place: `${path} ${nth}` } : [])),
    );
  });
  return [...groupBy(uses, ({ place }) => place).values()].filter(
    (group) =>
      !isSteady(group, ({ url }) => url.href) &&
      group.every(({ url, need }) => need !== 'guessed' && isOnSite(url, page, means) && !isIgnored(url, means)),
  );
}

/** Asks every server for the first address, and any server for each of the others. Undefined where it cannot be told. */
async function giveSameFile(
  first: ServerReference,
  others: readonly ServerReference[],
  assessment: Assessment,
  means: FileMeans,
): Promise<boolean | undefined> {
  const asker = new FileAsker(first, assessment, means);
  await asker.ask(1);
  const answers = [...asker.answers];
  for (const other of others) {
    const further = new FileAsker(other, assessment, means);
    await further.askOnce(other.server);
    answers.push(...further.answers);
  }
  if (!asker.isWhole || means.isStopped() || !answers.every((answer) => gives(first, answer))) return undefined;
  if (isSteady(answers, ({ body }) => body?.hash)) return true;
  // A script that a server makes anew for each request is no sign of an old file.
  await asker.ask(2);
  const byServer = [...groupBy(asker.answers, ({ server }) => server).values()];
  return byServer.every((own) => isSteady(own, ({ body }) => body?.hash)) ? false : undefined;
}
