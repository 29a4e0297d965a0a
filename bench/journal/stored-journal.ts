import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { pathInRun } from '../../reports/record/paths.js';
import type { ScenarioRecord } from '../../reports/record/schema.js';
import { openCapture } from '../../src/formats/capture/capture.js';
import type { Capture } from '../../src/signal/capture.js';
import type { ScaledSnapshot } from '../receivers/epoch.js';
import type { RigFacts } from '../rigs/facts.js';
import {
  type CaptureRequest,
  errorOf,
  type Journal,
  type Reading,
  type SampleReference,
  storedAt,
  Turns,
} from './journal.js';

/** Answers a scenario's steps from a run folder. It has no instruments. */
export class StoredJournal implements Journal {
  /** The scenario has asked for something other than what the run did next. */
  strayed = false;
  private readonly turns = new Turns();
  private readonly captures = new Map<number, Capture>();
  private readonly lines: AsyncIterator<string>;
  private readonly stopReading: () => void;

  constructor(
    private readonly folder: string,
    private readonly scenario: ScenarioRecord,
    readings: string,
  ) {
    const input = createReadStream(pathInRun(folder, readings));
    this.lines = createInterface({ input })[Symbol.asyncIterator]();
    this.stopReading = () => input.destroy();
  }

  /** The first line, so it must be asked for first. */
  facts(): Promise<RigFacts> {
    return this.next();
  }

  perform<T>(step: string): Promise<T> {
    return this.turns.take(async () => this.resultOf(step, await this.next()) as T);
  }

  capture({ step, consume }: CaptureRequest): Promise<void> {
    return this.turns.take(async () => {
      let reading: Reading = await this.next();
      for (; 'epoch' in reading; reading = await this.next()) {
        const { epoch, samples } = reading;
        consume({ ...epoch, snapshot: samples && this.snapshot(samples), stored: storedAt(this.scenario, samples) });
      }
      this.resultOf(step, reading);
    });
  }

  close(): void {
    this.stopReading();
    for (const capture of this.captures.values()) capture.close();
  }

  private async next<T>(): Promise<T> {
    const { done, value } = await this.lines.next();
    if (done) this.stray('the stored readings end here');
    return JSON.parse(value);
  }

  private snapshot({ capture: place, index, whole, voltsPerUnit }: SampleReference): ScaledSnapshot {
    const capture = this.captures.get(place) ?? openCapture(pathInRun(this.folder, this.scenario.captures[place].file));
    this.captures.set(place, capture);
    const values = new Float32Array(capture.epochLength);
    capture.read(index, values);
    const { sampleRate, complex, zeroFrequency } = capture.format;
    return { samples: whole ? new Int16Array(values) : values, sampleRate, complex, zeroFrequency, voltsPerUnit };
  }

  private resultOf(step: string, reading: Reading): unknown {
    const stored = 'step' in reading ? reading : undefined;
    if (stored?.step !== step)
      this.stray(`the scenario asks for '${step}' where the run had '${stored?.step ?? 'an epoch'}'`);
    if (stored.error === undefined) return stored.result;
    throw errorOf(stored.error, stored);
  }

  private stray(cause: string): never {
    this.strayed = true;
    throw new Error(cause);
  }
}
