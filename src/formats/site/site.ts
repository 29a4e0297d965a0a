import { Document, isMap, isScalar, visit } from 'yaml';
import type { Warn } from '../../errors.js';
import type { Site } from '../../positioning/site.js';
import { isYamlSite } from '../detect/detect.js';
import { readSiteTable } from './site-table.js';
import { readSiteYaml } from './site-yaml.js';

export { siteFileSchema } from './site-schema.js';

/** Reads a site from a table or from YAML. All positions come out in the site's local frame. */
export function readSite(path: string, warn?: Warn): Site {
  return isYamlSite(path) ? readSiteYaml(path, warn) : readSiteTable(path, warn);
}

/** The site as a YAML file that `readSite` reads back unchanged. */
export function siteToYaml(site: Site): string {
  const document = new Document({ formatVersion: 1, ...site }, { aliasDuplicateObjects: false });
  visit(document, {
    Map(_, map): void {
      map.flow = map !== document.contents && map.items.every(({ value }) => isScalar(value));
    },
    Seq(_, list): void {
      list.flow = !list.items.some(isMap);
    },
  });
  return document.toString({ lineWidth: 120 });
}
