import { chooseColour } from '../origin/labels/colours.js';
import { naturalLabel } from '../origin/labels/natural-label.js';
import { withColour, withLabel, type Appearance, type Roster } from '../origin/labels/roster.js';
import type { SiteSettings } from '../settings/settings-for.js';

/** Gives a server its colour on a site and, if it is to be on the badge, a label that no other has. */
export function addToRoster(roster: Roster, server: string, settings: SiteSettings, onBadge: boolean): Roster {
  const chosen = settings.servers.get(server);
  const name = chosen?.alias ?? server;
  if (!onBadge || chosen?.label !== undefined) return withColour(roster, name);
  return withLabel(
    roster,
    name,
    [...settings.servers.values()].flatMap(({ label }) => label ?? []),
  );
}

/** How a server is shown: as the user chose, or else as the site's roster has it. */
export function appearanceOf(server: string, roster: Roster, settings: SiteSettings): Required<Appearance> {
  const chosen = settings.servers.get(server);
  const name = chosen?.alias ?? server;
  const appearance = roster.find((known) => known.name === name);
  return {
    name,
    label: chosen?.label ?? appearance?.label ?? naturalLabel(name),
    colour: chosen?.colour ?? appearance?.colour ?? chooseColour(name, []),
  };
}
