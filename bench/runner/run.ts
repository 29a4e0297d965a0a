import { join } from 'node:path';
import { type FinishOptions, RunFolder } from '../../reports/folder/run-folder.js';
import { errorsIn, hasError } from '../../reports/record/findings.js';
import { allSkipped } from '../../reports/record/judged.js';
import type { Finding, RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { findingText } from '../../reports/record/wording.js';
import { runVerdict } from '../../reports/verdicts/combine.js';
import { messageOf } from '../../src/errors.js';
import { CONSOLE_FILE, ConsoleLog } from '../journal/console-log.js';
import { Evidence } from '../journal/evidence.js';
import { TrafficLog } from '../journal/traffic-log.js';
import type { Operator } from '../live/live-rig.js';
import { type RigSession, withRig } from '../live/session.js';
import { dutRecord } from '../loading/dut.js';
import { checkFaults, chooseFirmware, type FirmwareChoice } from '../preflight/firmware.js';
import { prepareRig } from '../preflight/prepare.js';
import { recoverReceiver } from '../receivers/power.js';
import type { RigFacts } from '../rigs/facts.js';
import type { LoadedRig } from '../rigs/loaded.js';
import type { Listener } from './events.js';
import { Interrupted, notRun, type Outcome, whySkipped } from './execute.js';
import { currentUser, newRecord, newRunId } from './new-record.js';
import type { Planned } from './plan.js';
import { runScenario } from './run-scenario.js';

export interface RunOptions extends FinishOptions {
  rig: LoadedRig;
  scenarios: readonly Planned[];
  /** The run's own folder. Default: a new one in `runsFolder`. */
  out?: string;
  /** Default: `runs`. */
  runsFolder?: string;
  seed?: number;
  /** A virtual firmware's name, or an image file. */
  firmware?: string;
  faults?: readonly string[];
  shard?: RunRecord['shard'];
  operatorName?: string;
  /** Without one the run is unattended. */
  operator?: Operator;
  wait?: boolean;
  /** s for each scenario, in place of its own. */
  timeout?: number;
  paced?: boolean;
  /** Abort it with an `Interrupted` to stop the run. */
  signal?: AbortSignal;
  /** Called as each scenario starts, with a way to end that scenario as an error. */
  onScenario?(fail: (error: unknown) => void): void;
  listen?: Listener;
}

export interface FinishedRun {
  folder: string;
  record: RunRecord;
}

/** Runs scenarios into a sealed run folder. It rejects only if the run cannot start or cannot be stored. */
export async function runBench(options: RunOptions): Promise<FinishedRun> {
  const { rig, operator, wait, signal, listen = () => {}, operatorName = currentUser() } = options;
  const firmware = chooseFirmware(options.firmware, rig, operator !== undefined);
  checkFaults(options.faults ?? [], rig);
  const purpose = `${operatorName}, running ${[...new Set(options.scenarios.map(({ scenario }) => scenario.name))].join(', ')}`;
  const notify = (message: string): void => listen({ type: 'notice', message });

  const run = await withRig(rig, { purpose, wait, operator, signal, notify }, async (session) => {
    const started = new Run(session, { ...options, operatorName, listen }, firmware);
    await started.measure();
    return started;
  });
  // The rig is free again while the reports are made.
  await run.folder.finish(run.record, options);
  const finished = { folder: run.folder.dir, record: run.record };
  listen({ type: 'run-ended', ...finished });
  return finished;
}

const UNJUDGED = 'Only the rig was checked: every check of the firmware was skipped.';

class Run {
  readonly folder: RunFolder;
  readonly record: RunRecord;
  private readonly traffic: TrafficLog;
  private readonly console: ConsoleLog;
  /** Why a receiver that has failed could not be brought back. */
  private receiverDown?: string;

  constructor(
    private readonly session: RigSession,
    private readonly options: RunOptions & Required<Pick<RunOptions, 'operatorName' | 'listen'>>,
    private readonly firmware: FirmwareChoice,
  ) {
    const { rig, scenarios, out, runsFolder = 'runs', operatorName: operator, seed = 1, faults = [], shard } = options;
    const id = newRunId();
    this.folder = RunFolder.create(out ?? join(runsFolder, id));
    const { dut } = rig.description.receiver;
    const tested = { image: firmware.image?.record, dut: dut && dutRecord(dut) };
    const given = { id, operator, seed, faults: [...faults], shard, firmware: tested };
    this.record = newRecord(this.folder, rig, scenarios, given);
    this.folder.save(this.record);
    this.traffic = new TrafficLog(this.folder);
    session.onTraffic = (instrument, traffic) => this.traffic.add(instrument, traffic);
    this.console = new ConsoleLog(this.folder);
    session.bay.console.onText = (text) => this.console.add(text);
  }

  async measure(): Promise<void> {
    const { record, session, options } = this;
    options.listen({ type: 'run-started', folder: this.folder.dir, record });
    try {
      const facts = await this.prepare();
      for (const index of options.scenarios.keys()) await this.runOne(index, facts);
      record.teardown = await this.makeSafe();
      this.closeLogs();
      this.traffic.assertWhole();
    } catch (error) {
      throw await this.abandon(error);
    }
    const faults = errorsIn([...record.preflight, ...record.teardown]);
    record.causes.push(...new Set(faults.map(findingText)));
    if (session.signal.aborted) record.causes.push(messageOf(session.signal.reason));
    record.verdict = runVerdict(record);
    if (record.verdict === 'inconclusive' && record.scenarios.every(({ verdict }) => verdict === 'skipped'))
      record.causes.push('nothing was checked');
    const checks = record.scenarios.flatMap((scenario) => scenario.checks);
    if (record.scenarios.some(({ verdict }) => verdict === 'pass') && allSkipped(checks, 'firmware'))
      record.causes.push(UNJUDGED);
    if (this.receiverDown) record.causes.push(this.receiverDown);
    record.finished = true;
    record.ended = new Date().toISOString();
  }

  private async prepare(): Promise<RigFacts | undefined> {
    const { record, session } = this;
    const { findings, instruments, locks, facts } = await prepareRig(session, {
      seed: record.seed,
      faults: record.faults,
      firmware: this.firmware,
    });
    record.preflight = findings;
    record.instruments = instruments;
    record.firmware.version = instruments.find(
      ({ name }) => name === session.description.receiver.instrument,
    )?.identity?.firmware;
    record.firmware.givesResults = facts && (facts.receiver.feeds.ranges || facts.receiver.feeds.fixes);
    const lastWords = facts ? [] : session.bay.console.lastLines();
    if (lastWords.length > 0) record.causes.push(`The receiver's console ends: ${lastWords.slice(-5).join(' / ')}`);
    // Our simulators say so in their serial numbers, whatever the rig file claims.
    record.simulated ||= instruments.some(({ identity }) => identity?.serial.startsWith('SIM'));
    this.folder.save(record);
    this.options.listen({ type: 'preflight', findings, facts });
    this.options.listen({ type: 'locks', locks });
    return facts;
  }

  private async runOne(index: number, facts: RigFacts | undefined): Promise<void> {
    const { scenarios, listen } = this.options;
    const [planned, entry] = [scenarios[index], this.record.scenarios[index]];
    const { figures, receiverFailed, ...results } =
      this.refusal(planned, facts) ?? (await this.measureOne(planned, entry, index, facts as RigFacts));
    if (figures.length > 0) entry.figures = this.folder.writeFigures(entry.id, figures);
    this.traffic.assertWhole();
    Object.assign(entry, results);
    const lastWords = receiverFailed ? this.session.bay.console.lastLines() : [];
    if (lastWords.length > 0) entry.console = lastWords;
    this.folder.save(this.record);
    listen({ type: 'scenario-ended', scenario: entry });
    // A program's pipes may have been left in the middle of a message.
    const cutShort = this.session.bay.program && entry.started && results.verdict === 'error';
    if ((receiverFailed || cutShort) && index < scenarios.length - 1) await this.recover();
  }

  private async recover(): Promise<void> {
    this.options.listen({ type: 'notice', message: 'Restarting the receiver.' });
    await this.session.lend(recoverReceiver).catch((error) => {
      if (!this.session.signal.aborted) this.receiverDown = `The receiver could not be recovered: ${messageOf(error)}`;
    });
  }

  private closeLogs(): void {
    this.traffic.close();
    this.console.close();
    if (this.console.written) this.record.console = CONSOLE_FILE;
  }

  private refusal({ scenario }: Planned, facts: RigFacts | undefined): Outcome | undefined {
    const { aborted, reason } = this.session.signal;
    if (aborted)
      return notRun(scenario, reason instanceof Interrupted ? 'aborted' : 'error', `not run: ${messageOf(reason)}`);
    if (!facts) return notRun(scenario, 'error', 'not run: the rig failed its checks');
    if (hasError(this.record.teardown)) return notRun(scenario, 'error', 'not run: RF could not be turned off');
    if (this.receiverDown) return notRun(scenario, 'inconclusive', 'not run: the receiver could not be recovered');
    const missing = whySkipped(scenario, facts);
    return missing ? notRun(scenario, 'skipped', missing) : undefined;
  }

  private async measureOne(planned: Planned, entry: ScenarioRecord, index: number, facts: RigFacts): Promise<Outcome> {
    const { scenarios, timeout, paced, onScenario, listen } = this.options;
    const started = new Date();
    entry.started = started.toISOString();
    const evidence = new Evidence(this.folder, entry, facts);
    this.console.beginScenario(entry.id);
    const fault = new AbortController();
    onScenario?.((error) => fault.abort(error));
    listen({ type: 'scenario-started', scenario: entry, index, count: scenarios.length });
    const { seed } = this.record;
    const outcome = await runScenario(this.session, {
      planned,
      record: entry,
      facts,
      seed,
      evidence,
      timeout,
      paced,
      fault: fault.signal,
      listen,
    });
    this.record.teardown = await this.makeSafe();
    evidence.close();
    entry.duration = (Date.now() - started.getTime()) / 1000;
    return outcome;
  }

  private async makeSafe(): Promise<Finding[]> {
    const findings = await this.session.makeSafe();
    if (findings !== this.record.teardown) this.options.listen({ type: 'safe', findings });
    return findings;
  }

  /** Evidence is missing, so the run is neither finished nor sealed. */
  private async abandon(error: unknown): Promise<Error> {
    const cause = `the run stays unfinished, because it could not be stored: ${messageOf(error)}`;
    this.record.teardown = await this.makeSafe();
    this.closeLogs();
    this.record.causes.push(cause);
    try {
      this.folder.save(this.record);
    } catch {
      // The earlier run.json is whole, and says that the run is unfinished.
    }
    return new Error(cause, { cause: error });
  }
}
