import type { FirmwareStage, RunRecord } from './schema.js';

export interface Pointer {
  stage: FirmwareStage;
  /** The pattern in the first scenario that shows it. */
  text: string;
  scenarios: string[];
}

export const POINTS_TO = 'What the evidence points to';
export const NO_PATTERN = 'The bench found no pattern that explains the misses.';

/** One entry for each stage named, the best attested first. Undefined if no scenario was diagnosed. */
export function pointersOf({ scenarios }: Pick<RunRecord, 'scenarios'>): Pointer[] | undefined {
  if (!scenarios.some(({ diagnosis }) => diagnosis)) return undefined;
  const pointers = new Map<FirmwareStage, Pointer>();
  for (const { id, diagnosis = [] } of scenarios) {
    for (const { stage, text } of diagnosis) {
      const pointer = pointers.get(stage) ?? { stage, text, scenarios: [] };
      pointers.set(stage, { ...pointer, scenarios: [...new Set([...pointer.scenarios, id])] });
    }
  }
  return [...pointers.values()].sort((a, b) => b.scenarios.length - a.scenarios.length);
}

export function stageText(stage: FirmwareStage): string {
  return stage[0].toUpperCase() + stage.slice(1);
}

/** Where it was seen, with the scenario that the text is from. */
export function seenIn({ scenarios: [first, ...others] }: Pointer): string {
  return others.length > 0 ? `${first} and ${others.length} more` : first;
}
