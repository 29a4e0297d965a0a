// What a test report must say and no instrument can tell (ISO/IEC 17025, 7.8.2 and 7.8.3).
import { z } from 'zod';

export const DETAILS = {
  laboratory: 'Laboratory',
  place: 'Place of the test',
  customer: 'Customer',
  item: 'Item tested',
  condition: 'Condition of the item',
  received: 'Date of receipt',
  ambient: 'Ambient conditions',
  deviations: 'Deviations from the method',
  issued: 'Date of issue',
} as const;

const text = (meaning: string): z.ZodString => z.string().trim().min(1, 'it is empty').describe(meaning);
const date = z.iso.date('expected a date such as 2026-03-01');

export const detailsSchema = z
  .object({
    laboratory: text('Name and address'),
    place: text('Where the test was made'),
    customer: text('Name and contact'),
    item: text('Description and identification'),
    condition: text('As received'),
    received: date,
    ambient: text('Such as temperature and humidity'),
    deviations: text('Additions to, deviations or exclusions from the method, or "None"'),
    issued: date,
  } satisfies Record<keyof typeof DETAILS, unknown>)
  .partial();

export type Details = z.infer<typeof detailsSchema>;
