// The localisation metrics of the fixes that the checks judged.
import { type Content, markup } from '../../markup.js';
import { formatNumber } from '../../numbers.js';
import type { LocalisationRecord, RunRecord } from '../../record/schema.js';
import { splitName } from '../../record/titles.js';
import { quantityText } from '../../record/wording.js';
import { aside, folded, table } from '../elements.js';
import { linkTo } from './links.js';

interface Case {
  name: Content;
  metrics: LocalisationRecord;
}

const NONE = '–';
const HEADLINE = ['Epochs', 'Availability', 'Right floor', 'Mean', 'RMS', 'CE95', 'VE95', 'SE95', 'Latency'];
const BY_AXIS = ['East', 'North', 'Up', 'Horizontal', 'Vertical', '3D'];

const percent = (share: number | undefined): string =>
  share === undefined ? NONE : `${formatNumber(100 * share, 4)} %`;
const length = (metres: number | undefined): string => (metres === undefined ? NONE : quantityText(metres, 'm', 3));
const area = (square: number | undefined): string =>
  square === undefined
    ? NONE
    : Math.abs(square) < 0.01
      ? `${formatNumber(square * 1e6, 3)} mm²`
      : `${formatNumber(square, 3)} m²`;

/** Two checks of the same epochs give one case. */
function casesOf({ scenarios }: RunRecord): Case[] {
  return scenarios
    .filter(({ verdict }) => verdict !== 'error' && verdict !== 'aborted')
    .flatMap((scenario) => {
      const cases = scenario.checks.flatMap(({ name, localisation: metrics }) =>
        metrics ? [{ name: [linkTo(scenario), aside(splitName(name).label)], metrics }] : [],
      );
      return [...new Map(cases.map((one) => [JSON.stringify(one), one])).values()];
    });
}

function headlineRow({ name, metrics }: Case): Content[] {
  const { epochs, availability, floorDetection, errors, latency, noHeight } = metrics;
  const withHeight = noHeight ? undefined : errors;
  const sizes = [
    errors?.horizontal.mean,
    errors?.horizontal.rms,
    errors?.horizontal.p95,
    withHeight?.vertical.p95,
    withHeight?.spherical.p95,
  ];
  const lag = latency
    ? [quantityText(latency.value, 's', 3), aside(`u = ${quantityText(latency.standardError, 's', 2)}`)]
    : NONE;
  return [name, epochs, percent(availability), percent(floorDetection), ...sizes.map(length), lag];
}

function detailRows({ name, metrics: { errors, noHeight } }: Case): Content[][] {
  if (!errors) return [];
  const { mean, absoluteMean, rms, covariance, horizontal, vertical, spherical } = errors;
  const sizes = [horizontal, vertical, spherical];
  const row = (
    title: string,
    show: typeof length,
    axes: (number | undefined)[],
    metric?: keyof typeof horizontal,
  ): Content[] => {
    const values = [...axes, ...sizes.map((size) => metric && size[metric])];
    const isHeight = (i: number): boolean => i === 2 || i > 3;
    return [
      markup`<span class="case">${title}</span>`,
      ...values.map((value, i) => show(noHeight && isHeight(i) ? undefined : value)),
    ];
  };
  const blank = [undefined, undefined, undefined];
  return [
    [markup`<span class="inline">${name}</span>`],
    row('Mean', length, [mean.x, mean.y, mean.z], 'mean'),
    row('Mean of the size', length, [absoluteMean.x, absoluteMean.y, absoluteMean.z]),
    row('RMS', length, [rms.x, rms.y, rms.z], 'rms'),
    row('Median (CEP, VEP, SEP)', length, blank, 'p50'),
    row(
      'Variance',
      area,
      covariance.map((cells, i) => cells[i]),
      'variance',
    ),
    row('Covariance with east', area, [undefined, covariance[0][1], covariance[0][2]]),
    ...(noHeight ? [] : [row('Covariance with north', area, [undefined, undefined, covariance[1][2]])]),
  ];
}

export function localisationPart(run: RunRecord): Content {
  const cases = casesOf(run);
  if (cases.length === 0) return undefined;
  const details = table(['Error', ...BY_AXIS], cases.flatMap(detailRows), BY_AXIS);
  return markup`<p>The receiver's positions against the true ones, over the epochs of each position check. The metrics are
    named after ISO/IEC 18305; that standard's buildings and procedure were not followed, and no conformity to it is claimed.</p>
    <div class="dense">${table(['Scenario', ...HEADLINE], cases.map(headlineRow), HEADLINE)}</div>
    <p class="caption">Availability is the share of epochs with a position; all else is over those. Mean and RMS are of the
    horizontal error. CE95, VE95 and SE95 hold 95 % of the horizontal, vertical and 3D errors. Latency is how long the
    positions trail the truth, with its standard error for independent epochs. A dash was not measured: heights need a
    receiver that is not told its own, floors a site with several, and latency a receiver that keeps moving.</p>
    ${details && folded('Means, RMS and covariance by axis', markup`<div class="dense">${details}</div>`)}`;
}
