import { chooseLabel, sharesNaturalLabel } from './choose-label.js';
import { chooseColour } from './colours.js';
import { naturalLabel } from './natural-label.js';

export interface Appearance {
  name: string;
  colour: string;
  /** Given when the server first sends a page, so that one which only answers requests never changes a badge. */
  label?: string;
}

/** The servers seen on one site, the earliest first. Functions return the same roster where nothing changed. */
export type Roster = readonly Appearance[];

export const maxServers = 500;

export function withColour(roster: Roster, name: string): Roster {
  if (roster.some((appearance) => appearance.name === name)) return roster;
  const colour = chooseColour(
    name,
    roster.map((appearance) => appearance.colour),
  );
  return [...roster.slice(1 - maxServers), { name, colour }];
}

/** `reserved` are the labels that the user chose for other servers. */
export function withLabel(known: Roster, name: string, reserved: readonly string[] = []): Roster {
  const current = known.find((appearance) => appearance.name === name)?.label;
  if (current !== undefined && !reserved.includes(current)) return known;

  const roster = relabel(withColour(known, name), name, reserved);
  // Beside api-01, the `01` of web-01 no longer says which one it is.
  const clashing = roster.find(
    (appearance) =>
      appearance.name !== name &&
      appearance.label === naturalLabel(appearance.name) &&
      sharesNaturalLabel(name, appearance.name),
  );
  return clashing ? relabel(roster, clashing.name, reserved) : roster;
}

function relabel(roster: Roster, name: string, reserved: readonly string[]): Roster {
  const others = roster.filter((appearance) => appearance.name !== name && appearance.label !== undefined);
  const label = chooseLabel(
    name,
    others.map((appearance) => appearance.name),
    [...reserved, ...others.flatMap((appearance) => appearance.label ?? [])],
  );
  return roster.map((appearance) => (appearance.name === name ? { ...appearance, label } : appearance));
}
