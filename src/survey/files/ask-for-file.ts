import { isRedirect } from '../../http/responses.js';
import { leadsToSignIn } from '../../http/sign-in.js';
import { isSteady } from '../../text/collections.js';
import type { Assessment } from '../compare/build-report.js';
import type { Sample } from '../sample/sample.js';
import type { Taken } from '../sample/take-sample.js';
import { gives, passesIntegrity } from './browser-rules.js';
import { givenBy } from './compare-file.js';
import { FileAsker, type FileMeans } from './file-asker.js';
import type { NeededFile } from './file-list.js';
import type { AskedFile } from './judge-file.js';
import { referencesInCss } from './references/in-css.js';
import { referencesInScript } from './references/in-script.js';
import { lesserNeed, type PageScope, type Reference, referenceTo } from './references/reference.js';

export interface FileAnswers extends AskedFile {
  /** The files that a browser would load next. */
  leadsTo: Reference[];
  /** Every server redirects it to the same place, which is checked in its stead. */
  hasMoved: boolean;
}

/** A file that is new in every response would be parsed once for each. */
const maxContentsRead = 3;
/** A guess is given up after this many answers without the file. One would not do, since that server may be the faulty one. */
const triesOfGuess = 7;

/** Gets a file from every server `times` times, and reads it for further files. */
export async function askForFile(
  file: NeededFile,
  times: number,
  scope: PageScope,
  assessment: Assessment,
  means: FileMeans,
): Promise<FileAnswers> {
  const failingIntegrity = new Set<Sample>();
  const byContent = new Map<string, Reference[]>();

  async function onContent({ sample, content, readText }: Taken): Promise<void> {
    const { body } = sample;
    if (!content || !readText || !body || body.capped || !gives(file, sample)) return;
    if (!byContent.has(body.hash) && byContent.size < maxContentsRead) {
      byContent.set(body.hash, referencesIn(file, readText, scope));
    }
    const checks = await Promise.all([...file.integrities].map((integrity) => passesIntegrity(content, integrity)));
    if (checks.includes(false)) failingIntegrity.add(sample);
  }

  let asker = new FileAsker(file, assessment, means, onContent);
  if (file.need !== 'guessed' || (await exists(file, asker))) await asker.ask(times);

  if (asker.isCached && givenBy(file, asker).length === asker.answers.length) {
    const behind = new FileAsker(file, assessment, means, onContent);
    behind.goesPastCache = true;
    await behind.ask(times);
    // A signed address is refused with any other query, which says nothing about the servers.
    if (!behind.isCached && givenBy(file, behind).length > 0) asker = behind;
  }

  const target = redirectOf(file, asker.answers);
  const leadsTo = [...target, ...[...byContent.values()].flat()];
  return { file, asker, failingIntegrity, leadsTo, hasMoved: target.length > 0 };
}

async function exists(file: NeededFile, asker: FileAsker): Promise<boolean> {
  const { servers, answers } = asker;
  for (let tries = 0; tries < triesOfGuess; tries++) {
    await asker.askOnce(servers[tries % servers.length]);
    if (givenBy(file, asker).length > 0) return true;
    if (!isSteady(answers, ({ server }) => server)) break;
  }
  return false;
}

function referencesIn(file: NeededFile, readText: () => string, scope: PageScope): Reference[] {
  const { kind, url } = file;
  if (kind === 'picture' || kind === 'other') return [];
  const references = kind === 'style' ? referencesInCss(readText(), url) : referencesInScript(readText(), url, scope);
  // A guess that proves to be a file is as good as any other that is loaded later.
  const need = file.need === 'essential' ? file.need : 'optional';
  return references.map((reference) => ({ ...reference, need: lesserNeed(reference.need, need) }));
}

function redirectOf({ url, kind, need, integrity }: NeededFile, answers: readonly Sample[]): Reference[] {
  const locations = answers.map(({ status, headers }) => (isRedirect(status) ? headers.get('location') : undefined));
  const [location] = locations;
  if (location === undefined || locations.includes(undefined) || need === 'guessed') return [];
  const targets = leadsToSignIn(location) && !leadsToSignIn(url.pathname) ? [] : [...new Set(locations)];
  return targets
    .flatMap((target) => referenceTo(target, url, kind, need))
    .flatMap((target) =>
      target.url.pathname === url.pathname && target.url.host === url.host ? [] : { ...target, integrity },
    );
}
