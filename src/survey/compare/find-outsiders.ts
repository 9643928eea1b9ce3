import { isHtml, isNotFound, isSuccess } from '../../http/responses.js';
import { leadsToSignIn } from '../../http/sign-in.js';
import { largestGroup } from '../../text/collections.js';
import { isDirect, type Sample } from '../sample/sample.js';
import type { SurveyReport } from '../types.js';

const asset = /\.(?:[cm]?js|css|map|json|wasm|woff2?|ttf|png|jpe?g|gif|svg|webp|avif|ico)$/i;

/** The servers that lack a file or a session that others have. */
export function findOutsiders(
  url: string,
  byServer: ReadonlyMap<string, readonly Sample[]>,
  isSignedIn: boolean,
): Pick<SurveyReport, 'lacking' | 'sessionKnownTo'> {
  const answers = [...byServer].map(([name, samples]) => ({ name, samples: samples.filter(isDirect) }));
  // A failure now and then does not say what a server has.
  const always = (test: (sample: Sample) => boolean): string[] =>
    answers.flatMap(({ name, samples }) => {
      const telling = samples.filter(({ status = 0 }) => status < 500);
      return telling.length > 0 && telling.every(test) ? name : [];
    });

  // A single-page application answers with its page for whatever it does not have.
  const isFallback = ({ status, headers }: Sample): boolean =>
    isSuccess(status) && asset.test(new URL(url).pathname) && isHtml(headers.get('content-type'));
  const lacks = (sample: Sample): boolean => isNotFound(sample.status) || isFallback(sample);
  const lacking = answers.flatMap(({ name, samples }) => (samples.some(lacks) ? name : []));
  const having = always((sample) => isSuccess(sample.status) && !isFallback(sample));
  const result = lacking.length > 0 && having.length > 0 ? { lacking } : {};
  if (!isSignedIn) return result;

  const someShowIt = answers.some(
    ({ samples }) => largestGroup(samples, ({ session }) => session)[0]?.session === 'in',
  );
  const isSignedOut = ({ status = 0, session, headers }: Sample): boolean => {
    if (isSuccess(status)) return session === 'form' || (session === 'out' && someShowIt);
    const location = status < 400 ? headers.get('location') : undefined;
    return (
      status === 401 || status === 403 || (location !== undefined && (having.length === 1 || leadsToSignIn(location)))
    );
  };
  const knowing = always((sample) => isSuccess(sample.status) && !isSignedOut(sample));
  return knowing.length > 0 && always(isSignedOut).length > 0 ? { ...result, sessionKnownTo: knowing } : result;
}
