import { hashText } from '../../text/hash-text.js';

/** Each carries white text and stands out from a light and a dark page. Red means failure, and grey no colour. */
const palette = ['#2563eb', '#15803d', '#c2410c', '#9333ea', '#0e7490', '#c0267e', '#8a6d00'] as const;

/** The least used colour, starting from one that the name picks, so that it tends to be the same every day. */
export function chooseColour(name: string, taken: readonly string[]): string {
  const start = hashText(name) % palette.length;
  const uses = (colour: string): number => taken.filter((other) => other === colour).length;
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
