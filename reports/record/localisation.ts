// The localisation metrics of `src/positioning/localisation.ts` as a run stores them. Lengths are in m.
import { z } from 'zod';

const point = z.object({ x: z.number(), y: z.number(), z: z.number() });
const sizes = z.object({ mean: z.number(), variance: z.number(), rms: z.number(), p50: z.number(), p95: z.number() });

export const localisationSchema = z.object({
  epochs: z.number(),
  availability: z.number().describe('The share of epochs with a fix'),
  errors: z
    .object({
      mean: point,
      absoluteMean: point,
      rms: point,
      covariance: z.array(z.array(z.number()).length(3)).length(3),
      horizontal: sizes,
      vertical: sizes,
      spherical: sizes,
    })
    .optional(),
  floorDetection: z.number().optional().describe('The share of fixes on the true floor'),
  latency: z.object({ value: z.number(), standardError: z.number() }).optional().describe('s'),
  noHeight: z.string().optional().describe('Why the heights say nothing of the receiver'),
});
