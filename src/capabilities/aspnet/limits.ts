export const aspNetLimits = {
  /** Of all files together; one that is included twice counts twice. */
  characters: 32_000_000,
  xmlDepth: 100,
  /** Of an attribute, or of the text between two tags. Far longer ones overflow the stack of JavaScript's RegExp. */
  textLength: 1_000_000,
  /** Elements, attributes, assignments and references, of all files together. */
  items: 1_000_000,
  definitions: 20_000,
  parentDepth: 200,
  /** `Regex.size`, of all distinct patterns together. */
  patternSize: 1_000_000,
  /** For one detection: steps of matching, definitions and rules visited, and characters substituted. */
  steps: 20_000_000,
  valueLength: 65_536,
  warnings: 50,
} as const;
