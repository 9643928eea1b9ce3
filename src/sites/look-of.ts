import { chooseColour } from '../origin/labels/colours.js';
import { naturalLabel } from '../origin/labels/natural-label.js';
import type { Look, Roster } from '../origin/labels/roster.js';
import type { SiteSettings } from '../settings/settings-for.js';

/** How a server is shown: as the user chose, or else as the site's roster has it. */
export function lookOf(server: string, roster: Roster, settings: SiteSettings): Required<Look> {
  const chosen = settings.servers.get(server);
  const name = chosen?.alias ?? server;
  const look = roster.find((known) => known.name === name);
  return {
    name,
    label: chosen?.label ?? look?.label ?? naturalLabel(name),
    colour: chosen?.colour ?? look?.colour ?? chooseColour(name, []),
  };
}
