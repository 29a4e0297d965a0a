import { Option } from 'commander';
import { collect } from './arguments.js';

export interface DetailFlags {
  details?: string;
  detail?: string[];
}

export function detailOptions(): Option[] {
  return [
    new Option('--details <file>', 'laboratory, customer, item and conditions for the report, as YAML'),
    new Option('--detail <name=text>', "one of those, in place of the file's; may be repeated").argParser(collect),
  ];
}
