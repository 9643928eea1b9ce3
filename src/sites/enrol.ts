import { withColour, withLabel, type Roster } from '../origin/labels/roster.js';
import type { SiteSettings } from '../settings/settings-for.js';

/** Gives a server its colour on a site and, if it is to be on the badge, a label that no other has. */
export function enrol(roster: Roster, server: string, settings: SiteSettings, onBadge: boolean): Roster {
  const chosen = settings.servers.get(server);
  const name = chosen?.alias ?? server;
  if (!onBadge || chosen?.label !== undefined) return withColour(roster, name);
  return withLabel(
    roster,
    name,
    [...settings.servers.values()].flatMap(({ label }) => label ?? []),
  );
}
