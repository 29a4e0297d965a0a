// What checks and reported values are called for a reader who has not seen the code.

const TITLES: Record<string, string> = {
  acquisition: 'Time to acquire',
  acquisitionTime: 'Time to acquire',
  agreement: 'Epochs in which all ranges agree',
  alignment: 'Alignment of the transmitters',
  delayError: 'Error of the cable delay',
  disagreement: 'Distance between firmware and bench fixes',
  drift: 'Drift between the clocks',
  driftError: 'Error of the clock drift',
  driftSpeed: 'Drift of the unsynchronised transmitters',
  extraRange: 'Range added by the cable',
  firstPathError: 'Range error under a stronger echo',
  fixError: 'Horizontal position error',
  fixesWithin: 'Share of accurate positions',
  freeLineMargin: 'Carriers above the free lines',
  heightError: 'Height error',
  levelError: 'Error of the signal level',
  linesOffPlan: 'Carriers off the plan',
  misleadingFixes: 'Misleading positions',
  oneChainFixes: 'Accurate positions with one clock term',
  periodError: 'Error of the signal period',
  publishedFixesWithin: 'Accurate positions by the published method',
  rangeError: 'Range error',
  sawtoothPeriod: 'Time to drift by one wrap',
  timeToFirstFix: 'Time to first fix',
  toneError: "Error of the interfering tone's level",
  usedAgain: 'Use of recovered transmitters',
  usedWhileLost: 'Use of unsynchronised transmitters',
  wrapsBetweenPairs: 'Epochs that straddle a wrap',
  wrongWraps: 'Ranges in the wrong wrap',
};

/** `benchRangeError` is `rangeError` as another witness saw it. */
const WITNESSES: Record<string, string> = { bench: 'by the bench estimator', scope: 'on the oscilloscope' };

/** `delay (2 drums)` is the case `2 drums` of the quantity `delay`. */
export function splitName(name: string): { quantity: string; label: string } {
  const [, quantity = name, label = ''] = name.match(/^(.+?) \((.+)\)$/) ?? [];
  return { quantity, label };
}

function titleOfId(id: string): string {
  if (Object.hasOwn(TITLES, id)) return TITLES[id];
  const [, witness, initial, rest] = id.match(/^(bench|scope)([A-Z])(.*)$/) ?? [];
  if (witness) return `${titleOfId(initial.toLowerCase() + rest)}, ${WITNESSES[witness]}`;
  const words = id
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\w)[_-](?=[a-z])/g, ' ')
    .replace(/ [A-Z](?=[a-z])/g, (initial) => initial.toLowerCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Its own title, else that of a built-in id, else the id in words. It leaves out the case. */
export function titleOf({ name, title }: { name: string; title?: string }): string {
  return title ?? titleOfId(splitName(name).quantity);
}

/** With the case: `Range error (2 drums)`. */
export function fullTitleOf(measured: { name: string; title?: string }): string {
  const { label } = splitName(measured.name);
  return titleOf(measured) + (label && ` (${label})`);
}
