export const defaultCount = 30;
export const maxCount = 500;
export const concurrency = 4;
/** For one request, with its body. */
export const timeLimitMs = 10_000;
export const maxBodyBytes = 2 * 1024 * 1024;
/** For all the bodies that one survey holds in memory. */
export const maxHeldBytes = 32 * maxBodyBytes;
/** Long enough for any clock that counts seconds to move on. */
export const tickMs = 1000;
export const maxDifferences = 50;
