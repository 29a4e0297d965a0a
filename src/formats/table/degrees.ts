const NUMBER = String.raw`\d+(?:[.,]\d+)?`;
const MINUTES = `(?:['′’‘´\`m:-]|min)`;
const SECONDS = `(?:["″”“]|['′’´\`]{2}|sec)`;
const ANGLE = new RegExp(
  String.raw`^(?<before>[NSEW+-]?) ?(?<degrees>${NUMBER})(?![\d.,]) ?(?:[°º˚*d:-]|deg)? ?` +
    String.raw`(?:(?<minutes>${NUMBER})(?![\d.,]) ?${MINUTES}? ?(?:(?<seconds>${NUMBER}) ?${SECONDS}? ?)?)?(?<after>[NSEW]?)$`,
  'i',
);

/** A latitude or longitude as people type it: `48.1172 N`, `W 11°31.2'`, `48°07'02.3"N`, `48 07 02.3 N` or `48:07:02.3`. */
export function parseDegrees(text: string, hemispheres: 'NS' | 'EW'): number | undefined {
  const tidy = text
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/[−–]/g, '-')
    // After an m for minutes, a small s is for seconds and not for south.
    .replace(/(m ?[\d.,]+ ?)s(?!ec)/, '$1"');
  const { before, degrees, minutes, seconds, after } = ANGLE.exec(tidy.slice(0, 100))?.groups ?? {};
  if (degrees === undefined || (before && after)) return undefined;
  const side = (before || after).toUpperCase();
  const parts = [degrees, minutes, seconds].filter(Boolean).map((part) => Number(part.replace(',', '.')));
  const isSound = parts.slice(0, -1).every(Number.isInteger) && parts.slice(1).every((part) => part < 60);
  if (!isSound || !`${hemispheres}+-`.includes(side)) return undefined;
  return (side === '-' || side === hemispheres[1] ? -1 : 1) * parts.reduce((sum, part, i) => sum + part / 60 ** i, 0);
}
