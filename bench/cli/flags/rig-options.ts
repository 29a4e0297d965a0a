import { Option } from 'commander';

export function rigOption(): Option {
  return new Option('--rig <file>', 'rig file, or a built-in rig: virtual, virtual-b, virtual-one').default('virtual');
}

export function dutOption(): Option {
  return new Option(
    '--dut <program|resource>',
    "on a virtual rig: your own firmware, which is given the rig's samples",
  );
}

/** The flags of every command that takes the rig. */
export interface RigFlags {
  rig: string;
  wait?: boolean;
  attended?: boolean;
  unattended?: boolean;
}

export function waitOption(): Option {
  return new Option('--wait', 'queue for a busy rig');
}

export function attendanceOptions(): Option[] {
  return [
    new Option('--attended', 'ask for cable changes on standard input (default on a terminal)').conflicts('unattended'),
    new Option('--unattended', 'skip whatever needs an operator'),
  ];
}
