import { z } from 'zod';
import { runSchema } from '../../reports/record/schema.js';
import { siteFileSchema } from '../../src/formats/site/site.js';
import { rigFileSchema } from '../rigs/schema.js';
import { detailsFileSchema } from './details.js';
import { suiteFileSchema } from './suite-schema.js';

/** The published JSON Schemas, by their file names in schemas/. */
export function jsonSchemas(): Record<string, unknown> {
  const publish = (title: string, schema: z.ZodType): unknown => ({
    title,
    ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }),
  });
  return {
    'run.schema.json': publish('ilt-bench run record', runSchema),
    'rig.schema.json': publish('ilt-bench rig file', rigFileSchema),
    'site.schema.json': publish('ilt-bench site file', siteFileSchema),
    'suite.schema.json': publish('ilt-bench suite file', suiteFileSchema),
    'details.schema.json': publish('ilt-bench report details', detailsFileSchema),
  };
}
