// A command's file only declares its flags, and imports its work when it runs. That keeps --help quick.
import { Command } from 'commander';
import { VERSION } from '../support/package.js';
import * as approve from './commands/approve.js';
import * as calibrate from './commands/calibrate.js';
import * as compare from './commands/compare.js';
import * as conformance from './commands/conformance.js';
import * as doctor from './commands/doctor.js';
import * as feed from './commands/feed.js';
import * as hunt from './commands/hunt.js';
import * as init from './commands/init.js';
import * as inspect from './commands/inspect.js';
import * as list from './commands/list.js';
import * as matrix from './commands/matrix.js';
import * as merge from './commands/merge.js';
import * as plan from './commands/plan.js';
import * as query from './commands/query.js';
import * as ranges from './commands/ranges.js';
import * as replay from './commands/replay.js';
import * as report from './commands/report.js';
import * as run from './commands/run.js';
import * as sim from './commands/sim.js';
import * as solve from './commands/solve.js';
import * as stability from './commands/stability.js';
import * as station from './commands/station.js';
import * as verify from './commands/verify.js';

const GROUPS = {
  'On a rig:': [run, hunt, list, init, doctor, calibrate, station, sim, query, matrix],
  'On a firmware:': [conformance, feed],
  'On files:': [ranges, solve, plan, stability, inspect],
  'On stored runs:': [report, approve, verify, replay, compare, merge],
};

export function createProgram(): Command {
  const program = new Command('ilt-bench')
    .description('Hardware-in-the-loop test bench for the ILT pseudolite indoor-navigation system')
    .version(VERSION)
    .exitOverride();
  for (const [heading, commands] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const { register } of commands) register(program);
  }
  return program;
}
