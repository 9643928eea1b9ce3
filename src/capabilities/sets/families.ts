/** The ways in which definition files spell each browser. The first that fits counts. */
const browsers: [family: string, spelling: RegExp][] = [
  ['Edge', /^(?:microsoft ?|ms)?edge/i],
  ['Internet Explorer', /^(?:(?:ms)?ie(?:$|[\s\d]|mobile)|(?:microsoft ?)?internet ?explorer)/i],
  ['Opera', /^opera ?(?:$|mini|mobi|tablet)/i],
  ['Firefox', /^(?:mozilla ?)?firefox|^(?:iceweasel|fennec)$/i],
  ['Chrome', /^(?:google ?|headless ?)?chrom(?:e|ium)(?:$| for | ?mobile)/i],
  ['Safari', /^(?:apple(?:mac)?[ -]?|mobile ?)?safari$|^(?:iphone|ipad|ipod(?: touch)?)$/i],
  // What an old file calls any browser that is newer than itself.
  ['generic', /^(?:mozilla|netscape|gecko|(?:apple)?webkit)$/i],
];

const platforms: [families: string[], spelling: RegExp][] = [
  [['Windows'], /^win(?:dows)? ?(?:$|[\d.]+$|nt|xp|vista|me$|rt)/i],
  [['iOS'], /^(?:ios|ipados|iphone)/i],
  [['macOS'], /^(?:mac|os ?x)/i],
  // Asked for a desktop site, an Android browser says only Linux.
  [['Android', 'Linux'], /^android/i],
  [['ChromeOS'], /^(?:chrome ?os|cros)$/i],
  // Android and ChromeOS are Linux too, so a file that says no more is not wrong.
  [['Linux', 'Android', 'ChromeOS'], /^(?:linux|unix|x11|ubuntu|debian|fedora|centos|red hat)/i],
];

export function browserFamily(name: string): string | undefined {
  return browsers.find(([, spelling]) => spelling.test(name))?.[0];
}

/** The built-in provider's platforms that a name may stand for. */
export function platformFamilies(name: string): string[] | undefined {
  return platforms.find(([, spelling]) => spelling.test(name))?.[0];
}
