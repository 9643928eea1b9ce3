/** The fewest requests of a survey that was given no count. */
export const defaultCount = 30;
export const maxCount = 500;
export const concurrency = 4;
/** For one request, with its body. */
export const timeLimitMs = 10_000;
export const maxBodyBytes = 2 * 1024 * 1024;
/** For a script or a style sheet, which is read whole in order to find what it loads. */
export const maxFileBytes = 16 * 1024 * 1024;
/** A changed picture, font or video has another size or another start, so no more of it is asked for. */
export const pictureBytes = 32 * 1024;
/** For all the bodies that one survey holds in memory. A large farm gets more, up to the second, to hold two of each server's. */
export const usualHeldBytes = 28 * maxBodyBytes;
export const maxHeldBytes = 128 * maxBodyBytes;
/** Long enough for any clock that counts seconds to move on. */
export const tickMs = 1000;
export const maxDifferences = 50;
/** How much of a header's value is compared. Some policies run to several thousand characters. */
export const maxComparedHeaderLength = 16_384;
/** How far a server's clock may be from the others'. */
export const maxClockSkewMs = 3000;
/** How often the affinity test sends each server's cookie back. */
export const affinityRepeats = 10;
/** How many of the page's files are checked, unless the user says otherwise. */
export const defaultMaxFiles = 2000;
export const mostFiles = 100_000;

/** Ends early, and without an error, if the survey is cancelled. */
export function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}
