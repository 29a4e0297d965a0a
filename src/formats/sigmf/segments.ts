import { counted, quoted } from '../input/text.js';
import type { Recording, Segment } from '../samples/recording.js';
import type { Fields } from './fields.js';

/** The first sample of each segment, counted from the start of this dataset. */
export function segmentStarts(captures: Fields[], offset: number): number[] {
  const starts: number[] = [];
  for (const [i, capture] of captures.entries()) {
    // SDRangel writes each segment's length in place of its start.
    const before = i === 0 ? 0 : starts[i - 1] + (captures[i - 1].count('core:length') ?? Number.NaN);
    const start = capture.count('core:sample_start') ?? before;
    if (Number.isNaN(start)) throw capture.error('core:sample_start', 'is missing');
    if (start < starts[i - 1]) throw capture.error('core:sample_start', 'lies before that of the segment ahead of it');
    starts.push(start);
  }
  // Indices include core:offset by the standard, though not every tool adds it.
  return starts[0] >= offset ? starts.map((start) => start - offset) : starts;
}

/** Whole seconds and their fraction apart, as one number would lose the microseconds. */
type Instant = [number, number];

function instantOf(capture: Fields): Instant | undefined {
  const text = capture.text('core:datetime');
  if (text === undefined) return undefined;
  const match = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[+-]\d\d:?\d\d)?Z?$/i.exec(text.trim());
  const milliseconds = match ? Date.parse(`${match[1]}T${match[2]}${match[4]?.toUpperCase() ?? 'Z'}`) : Number.NaN;
  if (Number.isNaN(milliseconds)) throw capture.error('core:datetime', `is ${quoted(text)}, not an ISO 8601 time`);
  return [milliseconds / 1000, Number(`0.${match?.[3] ?? 0}`)];
}

/** Each segment's time in samples: from `core:global_index`, else `core:datetime`, else it follows the one before. */
export function segmentIndices(captures: Fields[], starts: number[], sampleRate: number | undefined): number[] {
  const counters = captures.map((capture) => capture.count('core:global_index'));
  const needsDates = sampleRate !== undefined && captures.length > 1 && counters.includes(undefined);
  const instants = needsDates ? captures.map(instantOf) : [];
  const firstDated = instants.findIndex(Boolean);
  // By the standard, a first segment without a counter counts from its place in the file.
  let counterOrigin = counters[0] ?? (instants[0] && instants[1] ? undefined : starts[0]);
  const indices: number[] = [];
  for (const [i, counter] of counters.entries()) {
    const [instant, anchor] = [instants[i], instants[firstDated]];
    let index = i === 0 ? 0 : indices[i - 1] + starts[i] - starts[i - 1];
    if (counter !== undefined && counterOrigin !== undefined) index = counter - counterOrigin;
    else if (instant && anchor && sampleRate && i > firstDated) {
      index = indices[firstDated] + Math.round((instant[0] - anchor[0] + (instant[1] - anchor[1])) * sampleRate);
    }
    if (counter !== undefined) counterOrigin ??= counter - index;
    indices.push(index);
  }
  return indices;
}

interface Dataset {
  /** Bytes of the data file that hold headers and samples. */
  start: number;
  end: number;
  frameBytes: number;
}

/** Lays the segments out in the data file, and cuts them to what it holds. */
export function placeSegments(
  captures: Fields[],
  starts: number[],
  indices: number[],
  { start, end, frameBytes }: Dataset,
): Pick<Recording, 'segments' | 'shortfall'> {
  let headerBytes = 0;
  const segments = captures.map((capture, i): Segment => {
    headerBytes += capture.count('core:header_bytes') ?? 0;
    const position = start + headerBytes + starts[i] * frameBytes;
    const held = Math.max(0, Math.floor((end - position) / frameBytes));
    return { position, samples: Math.min(held, (starts[i + 1] ?? Infinity) - starts[i]), index: indices[i] };
  });
  const last = segments[segments.length - 1];
  const absent = segments.filter(({ position }) => position >= end).length;
  const declared = captures[captures.length - 1].count('core:length') ?? 0;
  if (absent > 0)
    return { segments, shortfall: `it has no samples for ${absent} of ${counted(segments.length, 'segment')}` };
  if (last.samples < declared)
    return { segments, shortfall: `it ends ${counted(declared - last.samples, 'sample')} early` };
  const isWhole = (end - last.position) % frameBytes === 0;
  return { segments, shortfall: isWhole ? undefined : 'it ends in the middle of a sample' };
}
