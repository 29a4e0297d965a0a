// A plan in words and tables, for the terminal and the page alike.

import { ENOUGH_CLEARANCE } from '../../src/planning/links.js';
import type { SitePlan, SplitAdvice } from '../../src/planning/plan.js';
import type { Split } from '../../src/planning/splits.js';
import type { Extent } from '../../src/planning/wraps.js';
import { WRAP_LENGTH } from '../../src/signal/plan.js';
import { countOf, formatNumber } from '../numbers.js';
import type { Table } from '../record/figures.js';

const metres = (value: number): string => `${formatNumber(value, 3)} m`;
const tenths = (value: number): number => Math.round(10 * value) / 10;
const hundredths = (value: number): number | null => (Number.isFinite(value) ? Math.round(100 * value) / 100 : null);
/** Only none is 0 and only all is 100. */
const percent = (share: number): number =>
  Number.isInteger(share) ? 100 * share : Math.min(Math.max(Math.round(100 * share), 1), 99);

export function planFindings(plan: SitePlan): string[] {
  return [
    `As given, in ${countOf(plan.current.chains.length, 'chain')}: ${accuracyOf(plan.current)}${blockageOf(plan.current)}`,
    adviceOf(plan.advice),
    wrapsOf(plan),
    signalOf(plan),
    assumptionsOf(plan),
  ];
}

export function planTables(plan: SitePlan): Table[] {
  return [splitTable(plan), wrapTable(plan), linkTable(plan), fresnelTable(plan)];
}

function accuracyOf({ accuracy: { coverage, mean, worst } }: Split): string {
  if (coverage === 0) return 'no fix anywhere; too few transmitters are heard, or their geometry allows none.';
  const errors = `the 95 % error is ${metres(mean)} on average and ${metres(worst)} at worst`;
  return `a fix in ${percent(coverage)} % of the area; ${errors}.`;
}

function blockageOf({ chains }: Split): string {
  const blocked = chains.flatMap(({ hops }) => hops).filter(({ blocked }) => blocked);
  if (blocked.length === 0) return '';
  return ` Blocked or too long: ${blocked.map(({ from, to }) => `${from} to ${to}`).join(', ')}.`;
}

function adviceOf(advice: SplitAdvice | undefined): string {
  if (!advice) return 'There are too few transmitters to split.';
  const { best, tried, exhaustive } = advice;
  const search = exhaustive ? `of all ${tried}` : `of ${tried} tried, not all`;
  if (best.accuracy.coverage === 0) return `No split into ${best.chains.length} that was tried gives a fix.`;
  return `Best split into ${best.chains.length} (${search}): ${chainsOf(best)}; ${accuracyOf(best)}${blockageOf(best)}`;
}

function wrapsOf({ wraps: { beyondHalf, beyondWhole } }: SitePlan): string {
  const subject = 'Wraps: distances within a chain';
  const half = `more than half a wrap (${metres(WRAP_LENGTH / 2)})`;
  if (beyondHalf === 0) return `${subject} never differ by ${half}.`;
  const whole = `by more than a whole one in ${percent(beyondWhole)} %`;
  return `${subject} differ by ${half} in ${percent(beyondHalf)} % of the area, and ${whole}.`;
}

function signalOf({ links }: SitePlan): string {
  const weak = links.filter(({ coverage }) => coverage < 1);
  const least = Math.min(...links.map(({ weakest }) => weakest.margin));
  if (weak.length === 0) return `Signal: every transmitter is heard everywhere, with ${tenths(least)} dB to spare.`;
  const names = weak.map(({ transmitter }) => transmitter).join(', ');
  return `Signal: too weak in part or all of the area from ${names}; ${Math.ceil(-least)} dB more would cure that.`;
}

function assumptionsOf({ assumptions }: SitePlan): string {
  const { area, ground, height, heightKnown, sigma, power, noiseFigure, minSnr } = assumptions;
  const span = (axis: 'x' | 'y'): string => `${axis} ${tenths(area.min[axis])} to ${tenths(area.max[axis])} m`;
  return [
    `Assumed: ${span('x')}, ${span('y')}`,
    `receiver at z = ${tenths(height)} m (${heightKnown ? 'known' : 'unknown'} to the solver)`,
    `ground at z = ${tenths(ground)} m`,
    `ranges good to ${metres(sigma)}`,
    `${power} dBm, noise figure ${noiseFigure} dB, least SNR ${minSnr} dB.`,
  ].join('; ');
}

function chainsOf({ chains }: Split): string {
  return chains.map(({ transmitters }) => transmitters.join(' ')).join(' | ');
}

function splitTable({ current, advice }: SitePlan): Table {
  const row = (name: string, split: Split): Table['rows'][number] => {
    const { coverage, mean, p95, worst } = split.accuracy;
    return [name, chainsOf(split), split.blockedHops, percent(coverage), ...[mean, p95, worst].map(hundredths)];
  };
  const ranked = advice ? [advice.best, ...advice.runnersUp] : [];
  return {
    kind: 'table',
    title: 'Chains and their 95 % errors',
    caption: 'Each chain is listed in the order of its hops. Its clock is taken as unknown in every epoch.',
    columns: ['Split', 'Chains', 'Blocked hops', 'Fix (%)', 'Mean (m)', 'p95 (m)', 'Worst (m)'],
    rows: [row('as given', current), ...ranked.map((split, i) => row(i === 0 ? 'best' : `no. ${i + 1}`, split))],
  };
}

function wrapTable({ wraps }: SitePlan): Table {
  const text = (extent: Extent): string => [...new Set(extent.map(Math.round))].join(' to ');
  return {
    kind: 'table',
    title: 'Wraps over the area',
    caption: `Against the nearest transmitter of the same chain. A wrap is ${tenths(WRAP_LENGTH)} m.`,
    columns: ['Transmitter', 'Extra distance (m)', 'Whole wraps'],
    rows: wraps.transmitters.map((each) => [each.transmitter, text(each.extraDistance), text(each.wraps)]),
  };
}

function linkTable({ links }: SitePlan): Table {
  const losses = ['Free space (dB)', 'Ground (dB)', 'Walls (dB)'];
  return {
    kind: 'table',
    title: 'Link budget at the weakest place',
    caption: 'Two rays over flat asphalt, and the walls and floors on the straight line.',
    columns: ['Transmitter', 'Distance (m)', ...losses, 'Level (dBm)', 'Margin (dB)', 'Heard (%)'],
    rows: links.map(({ transmitter, coverage, weakest }) => {
      const { distance, freeSpaceLoss, groundLoss, buildingLoss, level, margin } = weakest;
      const decibels = [freeSpaceLoss, groundLoss, buildingLoss, level, margin].map(tenths);
      return [transmitter, Math.round(distance), ...decibels, percent(coverage)];
    }),
  };
}

function fresnelTable({ links }: SitePlan): Table {
  const enough = `${percent(ENOUGH_CLEARANCE)} %`;
  return {
    kind: 'table',
    title: 'Fresnel clearance to the farthest place',
    caption: `With less than ${enough} of the first zone's radius clear, the ground costs signal; the budget counts that.`,
    columns: ['Transmitter', 'Distance (m)', 'Radius (m)', 'Clear (%)', 'Mast (m)', `Mast for ${enough} (m)`],
    rows: links.map(({ transmitter, fresnel: { distance, radius, clearance, mast, mastNeeded } }) => [
      transmitter,
      Math.round(distance),
      tenths(radius),
      Math.round(100 * clearance),
      tenths(mast),
      tenths(mastNeeded),
    ]),
  };
}
