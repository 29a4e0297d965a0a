// What a signal path does to a wave besides delaying and weakening it.
import { BAND_END, BAND_START, MID_BAND } from '../../../src/signal/plan.js';
import { amplitudeRatio } from './levels.js';

/** Hz */
const RIPPLE_PERIOD = 25e6;

/** A copy of the signal: seconds behind it, and its amplitude against it. */
export interface Echo {
  delay: number;
  gain: number;
}

/** A path's gain against frequency, relative to that of its direct wave in the middle of the band. */
export interface Response {
  /** dB that the gain falls over the band. It stays level from one band's width beyond either edge. */
  slope: number;
  /** dB by which it swings either way, with no effect on the phase, as in a digital filter; and that swing's phase. */
  ripple: number;
  ripplePhase: number;
  /** dB of cable in the middle of the band, and the power of the frequency with which they grow. */
  cableLoss: number;
  lossExponent: number;
  /** Each also acts on the others' echoes. */
  echoes: readonly Echo[];
}

export const FLAT: Response = { slope: 0, ripple: 0, ripplePhase: 0, cableLoss: 0, lossExponent: 0, echoes: [] };

/** The complex amplitude ratio at a radio frequency. */
export function responseAt(response: Response, frequency: number): [re: number, im: number] {
  const place = Math.max(-1.5, Math.min(1.5, (frequency - MID_BAND) / (BAND_END - BAND_START)));
  const cable = response.cableLoss * ((Math.abs(frequency) / MID_BAND) ** response.lossExponent - 1);
  const ripple = response.ripple * Math.cos((2 * Math.PI * frequency) / RIPPLE_PERIOD + response.ripplePhase);
  let [re, im] = [amplitudeRatio(ripple - response.slope * place - cable), 0];
  for (const { delay, gain } of response.echoes) {
    const angle = -2 * Math.PI * frequency * delay;
    const [byRe, byIm] = [1 + gain * Math.cos(angle), gain * Math.sin(angle)];
    [re, im] = [re * byRe - im * byIm, re * byIm + im * byRe];
  }
  return [re, im];
}
