import { domainOf } from '../../http/domains.js';
import { isHtml } from '../../http/responses.js';
import type { Ignore } from '../compare/ignore.js';
import type { Profile } from '../compare/profile-servers.js';
import type { SurveyOptions } from '../options.js';
import type { Sample } from '../sample/sample.js';
import { referencesInHtml, referencesInLinkHeader } from './references/in-html.js';
import { needs, type PageScope, type Reference } from './references/reference.js';

export interface NeededFile extends Reference {
  /** The servers whose page leads to it. */
  neededBy: Set<string>;
  /** Each that some server's page gives. */
  integrities: Set<string>;
}

/** What one server's page refers to. */
export interface PageFiles {
  server: string;
  references: Reference[];
  /** The addresses that its first and its latest response both have. A query may be new in every response. */
  steady: Set<string>;
  scope: PageScope;
}

export interface FileFilter extends Pick<SurveyOptions, 'mayRequest'> {
  ignore: Ignore;
}

export function readPages(pages: readonly Profile[], page: URL): PageFiles[] {
  const byContent = new Map<string, Pick<PageFiles, 'references' | 'scope'>>();
  function read({ headers, body }: Sample): Pick<PageFiles, 'references' | 'scope'> {
    const link = headers.get('link') ?? '';
    const key = `${body?.hash} ${link}`;
    const known = byContent.get(key);
    if (known) return known;
    const scope: PageScope = { base: page, imports: new Map() };
    const references = [...referencesInHtml(body?.text ?? '', scope), ...referencesInLinkHeader(link, page)];
    byContent.set(key, { references, scope });
    return { references, scope };
  }

  return pages.flatMap(({ name: server, samples }) => {
    const html = samples.filter(
      ({ headers, body }) => body?.text && isHtml(headers.get('content-type') ?? 'text/html'),
    );
    const [first, last] = [html[0], html.at(-1)];
    if (!first || !last) return [];
    const [{ references: earliest }, { references: latest, scope }] = [read(first), read(last)];
    const paths = new Set(latest.map(({ url }) => url.pathname));
    const early = new Set(earliest.map(({ url }) => url.href));
    const steady = new Set(latest.map(({ url }) => url.href).filter((href) => early.has(href)));
    return {
      server,
      references: [...latest, ...earliest.filter(({ url }) => !paths.has(url.pathname))],
      steady,
      scope,
    };
  });
}

export function isOnSite(url: URL, page: URL, { mayRequest }: FileFilter): boolean {
  return domainOf(url.hostname) === domainOf(page.hostname) && (mayRequest?.(url) ?? true);
}

/** A pattern that reaches only into the query, such as `\?v=\d+`, is meant for the page's text and excuses no file. */
export function isIgnored({ origin, pathname, search }: URL, { ignore }: FileFilter): boolean {
  return [origin + pathname, pathname].some((start) => !ignore(start + search).startsWith(start));
}

/** The files that are still to be checked. It grows as scripts and style sheets are read. */
export class FileList {
  readonly ignored = new Set<string>();
  readonly #files = new Map<string, NeededFile>();
  readonly #waiting = new Set<NeededFile>();

  /** `sameAs` leads from an address to another that is known to give the same file. */
  constructor(
    private readonly page: URL,
    private readonly filter: FileFilter,
    private readonly sameAs: ReadonlyMap<string, URL>,
  ) {}

  get waiting(): NeededFile[] {
    return [...this.#waiting];
  }

  add(references: readonly Reference[], neededBy: Iterable<string>): void {
    for (const reference of references) {
      const url = this.sameAs.get(reference.url.href) ?? reference.url;
      if (url.href === this.page.href || !isOnSite(url, this.page, this.filter)) continue;
      let file = this.#files.get(url.href);
      if (!file && isIgnored(url, this.filter)) {
        this.ignored.add(url.href);
        continue;
      }
      if (!file) {
        file = { ...reference, url, neededBy: new Set(), integrities: new Set() };
        this.#files.set(url.href, file);
        this.#waiting.add(file);
      }
      if (needs.indexOf(reference.need) < needs.indexOf(file.need)) {
        Object.assign(file, { need: reference.need, kind: reference.kind });
      }
      for (const server of neededBy) file.neededBy.add(server);
      if (reference.integrity) file.integrities.add(reference.integrity);
    }
  }

  /** The most needed first, and of those the ones that few servers' pages need, since a half-finished deploy shows there. */
  take(): NeededFile | undefined {
    const rankOf = ({ need, neededBy }: NeededFile): number => needs.indexOf(need) * 1000 + neededBy.size;
    let next: NeededFile | undefined;
    for (const file of this.#waiting) if (!next || rankOf(file) < rankOf(next)) next = file;
    if (next) this.#waiting.delete(next);
    return next;
  }
}
