import { type Command, command, query, setting } from './commands.js';
import { ScpiError } from './errors.js';
import { integer } from './parameters.js';

const OPERATION_COMPLETE = 1;
const DEVICE_ERROR = 8;
const POWER_ON = 128;
/** The event bit of each class of error, by its hundreds: command, execution, device, query. */
const ERROR_EVENTS = [0, 32, 16, DEVICE_ERROR, 4];

const ERROR_AVAILABLE = 4;
const EVENT_SUMMARY = 32;
const SERVICE_REQUEST = 64;

/** The IEEE 488.2 status registers and the error queue. */
export class Status {
  /** Oldest first. */
  readonly errors: ScpiError[] = [];
  private events = POWER_ON;
  private readonly masks = { event: 0, service: 0 };

  constructor(private readonly queueLength = 30) {}

  report(error: ScpiError): void {
    this.events |= error.code > 0 ? DEVICE_ERROR : ERROR_EVENTS[Math.floor(-error.code / 100)];
    if (this.errors.length < this.queueLength) this.errors.push(error);
    else this.errors[this.queueLength - 1] = new ScpiError(-350);
  }

  byte(): number {
    const summary =
      (this.errors.length > 0 ? ERROR_AVAILABLE : 0) | (this.events & this.masks.event ? EVENT_SUMMARY : 0);
    return summary | (summary & this.masks.service ? SERVICE_REQUEST : 0);
  }

  /** Reads the event register, which clears it. */
  takeEvents(): number {
    const events = this.events;
    this.events = 0;
    return events;
  }

  clear(): void {
    this.events = 0;
    this.errors.length = 0;
  }

  commands(format: (value: number) => string): Command[] {
    const mask = integer({ min: 0, max: 255, format });
    return [
      command('*CLS', [], () => this.clear()),
      command('*OPC', [], () => {
        this.events |= OPERATION_COMPLETE;
      }),
      query('*STB', [], () => format(this.byte())),
      query('*ESR', [], () => format(this.takeEvents())),
      ...setting('*ESE', mask, this.masks, 'event'),
      ...setting('*SRE', mask, this.masks, 'service'),
    ];
  }
}
