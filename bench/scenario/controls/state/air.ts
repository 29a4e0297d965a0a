import type { Scene } from '../../tracks/scene.js';

/** The shape of a generator's running waveform, and its level in dBm, which is −∞ while RF is off. */
export interface Playing {
  shape?: string;
  level: number;
}

/** What is on the air: the scene, and what the generators and the attenuator are known to do for it. */
export class Air {
  private current: Scene = { signals: [] };
  private detuned = false;
  /** dB: the attenuator's setting for the scene's levels, what a fade has added, and where it is known to stand. */
  private planned?: number;
  private faded = 0;
  private setting?: number;
  private readonly generators = new Map<number, Playing>();

  get scene(): Scene {
    return this.current;
  }

  get isDetuned(): boolean {
    return this.detuned;
  }

  /** dB by which everything arrives below the scene's levels. */
  get fade(): number {
    return this.faded;
  }

  /** dB; undefined while it is not known. */
  get attenuation(): number | undefined {
    return this.setting;
  }

  playing(chain: number): Readonly<Playing> | undefined {
    return this.generators.get(chain);
  }

  /** A static scene is about to be sent, with the attenuator at so many dB. */
  begin(scene: Scene, attenuation: number, detuned: boolean): void {
    [this.current, this.planned, this.faded, this.detuned] = [scene, attenuation, 0, detuned];
  }

  /** The sequencers are about to take over. */
  beginSequence(): void {
    this.generators.clear();
    [this.setting, this.faded, this.detuned] = [undefined, 0, false];
  }

  /** The scene has changed with no `send`: a sequence has ended, RF is off, or the receiver was carried. */
  show(scene: Scene): void {
    this.current = scene;
  }

  /** If `send` fails, nothing is known of what plays. */
  async sending(
    outputs: readonly (Playing & { chain: number })[],
    attenuation: number,
    send: () => Promise<void>,
  ): Promise<void> {
    this.generators.clear();
    await this.attenuating(attenuation, send);
    for (const { chain, shape, level } of outputs) this.generators.set(chain, { shape, level });
  }

  /** `attenuate` is given the setting that lowers the scene by `loss` dB. */
  async fading(loss: number, attenuate: (setting: number) => Promise<void>): Promise<void> {
    if (this.planned === undefined) throw new Error('there is nothing to fade before the first `emit`');
    const setting = this.planned + loss;
    this.faded = loss;
    await this.attenuating(setting, () => attenuate(setting));
  }

  /** RF is off on these chains. Their waveforms run on unheard. */
  muted(chains: readonly number[]): void {
    for (const [chain, playing] of this.generators) if (chains.includes(chain)) playing.level = -Infinity;
  }

  /** Makes the next `emit` start this chain anew, or all of them. */
  forgetWaveforms(chain?: number): void {
    if (chain === undefined) this.generators.clear();
    else this.generators.delete(chain);
  }

  private async attenuating(setting: number, work: () => Promise<void>): Promise<void> {
    this.setting = undefined;
    await work();
    this.setting = setting;
  }
}
