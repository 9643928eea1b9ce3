import { chooseLabel, isTwin } from './choose-label.js';
import { chooseColour } from './colours.js';
import { naturalLabel } from './natural-label.js';

export interface Look {
  name: string;
  colour: string;
  /** Given when the server first sends a page, so that one which only answers requests never changes a badge. */
  label?: string;
}

/** The servers seen on one site, the earliest first. Functions return the same roster where nothing changed. */
export type Roster = readonly Look[];

export const maxServers = 500;

export function withColour(roster: Roster, name: string): Roster {
  if (roster.some((look) => look.name === name)) return roster;
  const colour = chooseColour(
    name,
    roster.map((look) => look.colour),
  );
  return [...roster.slice(1 - maxServers), { name, colour }];
}

/** `reserved` are the labels that the user chose for other servers. */
export function withLabel(known: Roster, name: string, reserved: readonly string[] = []): Roster {
  const worn = known.find((look) => look.name === name)?.label;
  if (worn !== undefined && !reserved.includes(worn)) return known;

  const roster = relabel(withColour(known, name), name, reserved);
  // Beside api-01, the `01` of web-01 no longer says which one it is.
  const twin = roster.find(
    (look) => look.name !== name && look.label === naturalLabel(look.name) && isTwin(name, look.name),
  );
  return twin ? relabel(roster, twin.name, reserved) : roster;
}

function relabel(roster: Roster, name: string, reserved: readonly string[]): Roster {
  const others = roster.filter((look) => look.name !== name && look.label !== undefined);
  const label = chooseLabel(
    name,
    others.map((look) => look.name),
    [...reserved, ...others.flatMap((look) => look.label ?? [])],
  );
  return roster.map((look) => (look.name === name ? { ...look, label } : look));
}
