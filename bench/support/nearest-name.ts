import { closest } from 'fastest-levenshtein';

/** The known name that a mistyped one is most like, whatever the letters' case. */
export function nearestName(wanted: string, known: readonly string[]): string | undefined {
  const folded = known.map((name) => name.toLowerCase());
  return known[folded.indexOf(closest(wanted.toLowerCase(), folded))];
}
