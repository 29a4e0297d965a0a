import type { ScopePort } from '../ports.js';
import { Acquisition, type FrontEnd, type Timebase } from './acquisition.js';
import { Panel } from './scope-panel.js';

/** A model's own settings beside the acquisition that they drive. A subclass adds its maker's commands. */
export abstract class SimulatedScope<Model extends FrontEnd, State extends object> {
  protected readonly state: State;
  protected readonly acquisition: Acquisition;
  protected readonly panel = new Panel();

  constructor(
    port: ScopePort,
    protected readonly model: Model,
    private readonly preset: State,
  ) {
    this.state = { ...preset };
    this.acquisition = new Acquisition(port, model, () => this.timebase());
  }

  reset(): void {
    Object.assign(this.state, this.preset);
    this.acquisition.reset();
    this.panel.reset();
  }

  /** The record that the horizontal settings make. */
  protected abstract timebase(): Timebase;
}
