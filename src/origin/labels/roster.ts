import type { SiteSettings } from '../../settings/settings-for.js';
import { hashText } from '../../text/collections.js';
import { chooseLabel, naturalLabel, sharesNaturalLabel } from './choose-label.js';

export interface Appearance {
  name: string;
  colour: string;
  /** Given when the server first sends a page, so that one which only answers requests never changes a badge. */
  label?: string;
}

interface Named {
  /** As the server gives it, so that it stays the same server under every alias. */
  name: string;
  /** The alias from which the label was made. */
  alias?: string;
  /** The other host of the site for which it answered. */
  host?: string;
}

/** The servers seen on one site, the earliest first. Functions return the same roster where nothing changed. */
export type Roster = readonly (Appearance & Named)[];

export const maxServers = 500;
/** Among so many, a colour tells nothing apart, and one that the name picks will do. */
const maxColoured = 100;

export function withColour(roster: Roster, name: string): Roster {
  if (roster.some((appearance) => appearance.name === name)) return roster;
  const colour = chooseColour(
    name,
    roster.map((appearance) => appearance.colour),
  );
  // A label that has been on the badge is worth more than a colour.
  const dropped =
    roster.length < maxServers ? undefined : (roster.find(({ label }) => label === undefined) ?? roster[0]);
  return [...roster.filter((appearance) => appearance !== dropped), { name, colour }];
}

/** `reserved` are the labels that the user chose for other servers. The label is made from `alias`, if there is one. */
export function withLabel(known: Roster, name: string, reserved: readonly string[] = [], alias?: string): Roster {
  const current = known.find((entry) => entry.name === name);
  if (current?.label !== undefined && current.alias === alias && !reserved.includes(current.label)) return known;

  const roster = relabel(withColour(known, name), { name, alias }, reserved);
  // Beside api-01, the `01` of web-01 no longer says which one it is.
  const clashing = roster.find(
    (entry) =>
      entry.name !== name &&
      entry.label === naturalLabel(shownName(entry)) &&
      sharesNaturalLabel(alias ?? name, shownName(entry)),
  );
  return clashing ? relabel(roster, clashing, reserved) : roster;
}

function shownName({ name, alias }: Named): string {
  return alias ?? name;
}

function relabel(roster: Roster, server: Named, reserved: readonly string[]): Roster {
  const others = roster.filter((entry) => entry.name !== server.name && entry.label !== undefined);
  const taken = [...reserved, ...others.flatMap((entry) => entry.label ?? [])];
  const label = chooseLabel(shownName(server), others.map(shownName), taken);
  return roster.map((entry) => (entry.name === server.name ? { ...entry, alias: server.alias, label } : entry));
}

/** Each carries white text and stands out from a light and a dark page. Red means failure, and grey no colour. */
const palette = ['#2563eb', '#15803d', '#c2410c', '#9333ea', '#0e7490', '#c0267e', '#8a6d00'] as const;

/** The least used colour, starting from one that the name picks, so that it tends to be the same every day. */
function chooseColour(name: string, taken: readonly string[]): string {
  const start = hashText(name) % palette.length;
  const counts = new Map<string, number>();
  for (const colour of taken) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  const uses = (colour: string): number => counts.get(colour) ?? 0;
  return [...palette.slice(start), ...palette.slice(0, start)].reduce((best, colour) =>
    uses(colour) < uses(best) ? colour : best,
  );
}

/** Black or white, whichever reads better on a `#rrggbb` background. */
export function textColourOn(background: string): string {
  const luminance = [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
    const channel = parseInt(background.slice(1 + index * 2, 3 + index * 2), 16) / 255;
    return sum + weight * ((channel + 0.055) / 1.055) ** 2.4;
  }, 0);
  return luminance > 0.18 ? '#000000' : '#ffffff';
}

/** Gives a server its colour on a site and, if it is to be on the badge, a label that no other has. */
export function addToRoster(roster: Roster, server: string, settings: SiteSettings, onBadge: boolean): Roster {
  if (!onBadge && roster.length >= maxColoured) return roster;
  const chosen = settings.servers.get(server);
  if (!onBadge || chosen?.label !== undefined) return withColour(roster, server);
  const reserved = [...settings.servers.values()].flatMap(({ label }) => label ?? []);
  return withLabel(roster, server, reserved, chosen?.alias);
}

/** How a server is shown: as the user chose, or else as the site's roster has it. */
export function appearanceOf(server: string, roster: Roster, settings: SiteSettings): Required<Appearance> {
  const chosen = settings.servers.get(server);
  const name = chosen?.alias ?? server;
  const appearance = roster.find((known) => known.name === server);
  const label = appearance?.alias === chosen?.alias ? appearance?.label : undefined;
  return {
    name,
    label: chosen?.label ?? label ?? naturalLabel(name),
    colour: chosen?.colour ?? appearance?.colour ?? chooseColour(server, []),
  };
}
