import { megabyte } from '../../text/read-bytes.js';

/** Each is well above the largest real file, which has about 120 MB and 425,000 sections. */
export const limits = {
  fileBytes: 512 * megabyte,
  sections: 2_000_000,
  propertiesPerSection: 1000,
  /** Different `name=value` lines, and different runs of text between a pattern's stars. */
  distinctTexts: 2_000_000,
  /** In all section names together. */
  stars: 40_000_000,
  lineBytes: 16_384,
  /** IIS, Apache and nginx refuse longer headers by default. */
  agentLength: 16_384,
};
