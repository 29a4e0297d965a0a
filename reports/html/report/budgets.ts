// The uncertainty budget of each check.
import { type Content, markup } from '../../markup.js';
import type { CheckRecord, ComponentRecord } from '../../record/schema.js';
import { quantityText, uncertaintyText, valueText } from '../../record/wording.js';
import { folded, table } from '../elements.js';
import { named } from './values.js';

const NUMBERS = ['Freedom', 'Standard', 'Expanded'];

function sidesText({ below, above }: Pick<ComponentRecord, 'below' | 'above'>, unit: string): string {
  const [down, up] = [below, above].map((side) => (side === null ? '∞' : quantityText(side, unit, 2)));
  return down === up ? `±${up}` : `−${down} / +${up}`;
}

function budgetRows(check: CheckRecord): Content[][] {
  const { budget = [], unit } = check;
  const standardText = (size: number | undefined): string => (size === undefined ? '–' : quantityText(size, unit, 2));
  const parts = budget.map((part) => [
    markup`<span class="case">${part.source}</span>`,
    markup`<span class="whole">${part.type}, ${part.distribution}</span>`,
    part.freedom ?? '–',
    standardText(part.standard),
    sidesText(part, unit),
  ]);
  const heading = [markup`${named(check)} ${valueText(check)}, uncertainty ${uncertaintyText(check)}`];
  if (budget.length === 1) return [heading, ...parts];
  const combined = (sizes: (number | null | undefined)[]): number | undefined =>
    sizes.every((size) => typeof size === 'number') ? Math.hypot(...sizes) : undefined;
  const [below, above] = (['below', 'above'] as const).map(
    (side) => combined(budget.map((part) => part[side])) ?? null,
  );
  const total = [standardText(combined(budget.map(({ standard }) => standard))), sidesText({ below, above }, unit)];
  return [
    heading,
    ...parts,
    [markup`<span class="case">Combined</span>`, markup`<span class="whole">root sum of squares</span>`, '', ...total],
  ];
}

export function budgetsPart(checks: readonly CheckRecord[]): Content {
  const known = checks.filter(({ budget }) => budget);
  if (known.length === 0) return undefined;
  const rows = known.filter(({ budget }) => budget?.length).flatMap(budgetRows);
  const bare = known.some(({ budget }) => budget?.length === 0);
  return folded(
    'Uncertainty budgets',
    markup`<div class="dense budgets">${table(['Source of uncertainty', 'Type and distribution', ...NUMBERS], rows, NUMBERS)}</div>
    ${bare && markup`<p class="caption">A check that is not listed is an exact count, or its scenario states no uncertainty.</p>`}`,
  );
}
