export const maxNameLength = 256;
export const maxHeaderLength = 2048;
export const maxHeaders = 100;
export const maxHops = 16;
/** Browsers refuse a longer one. */
export const maxCookieLength = 4096;
