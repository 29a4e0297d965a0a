// SVG path data that stays small however many points there are: nothing finer than the eye can see is kept.

/** In px. A coordinate that is not finite marks a gap. */
export type Pixel = [number, number];

const FAR = 1e6; // px; renderers drop paths with larger coordinates

export const isVisible = ([x, y]: Pixel): boolean => Number.isFinite(x) && Number.isFinite(y);
export const round = (px: number): number => Math.round(Math.max(-FAR, Math.min(FAR, px)) * 10) / 10;

function splitWhere(points: Pixel[], startsAnew: (point: Pixel, previous: Pixel) => boolean): Pixel[][] {
  const runs: Pixel[][] = [];
  for (const [i, point] of points.entries()) {
    if (i === 0 || startsAnew(point, points[i - 1])) runs.push([]);
    runs[runs.length - 1].push(point);
  }
  return runs;
}

/** Of neighbours in one pixel column, the first, lowest, highest and last give the same picture as all (M4). */
function thin(line: Pixel[]): Pixel[] {
  return splitWhere(line, (a, b) => Math.floor(a[0]) !== Math.floor(b[0])).flatMap((column) => {
    const top = column.reduce((a, b) => (b[1] < a[1] ? b : a));
    const bottom = column.reduce((a, b) => (b[1] > a[1] ? b : a));
    return column.filter((point, i) => i === 0 || i === column.length - 1 || point === top || point === bottom);
  });
}

export function linePath(points: Pixel[]): string {
  const pieces = splitWhere(points, (a, b) => isVisible(a) !== isVisible(b)).filter(([first]) => isVisible(first));
  const data = pieces.map((piece) => thin(piece).map(([x, y]) => `${round(x)} ${round(y)}`));
  // `h0` leaves a dot where a piece has one point only.
  return data.map((piece) => `M${piece.join(' ')}h0`).join('');
}

/** One symbol for each occupied cell of a grid with the given spacing in px. */
export function symbolPath(points: Pixel[], symbol: string, spacing: number): string {
  const cells = new Map<string, Pixel>();
  for (const point of points.filter(isVisible))
    cells.set(`${Math.round(point[0] / spacing)} ${Math.round(point[1] / spacing)}`, point);
  return Array.from(cells.values(), ([x, y]) => `M${round(x)} ${round(y)}${symbol}`).join('');
}
