// Between a scenario's terms and a receiver's.
import type { FirmwareFix, ReceiverSetup } from '../../../instruments/roles/index.js';
import { localFrame } from '../../../src/geodesy/frames.js';
import type { Geodetic, Point } from '../../../src/geodesy/types.js';
import type { Setup } from '../tracks/estimator.js';
import { carrierSet } from '../tracks/scene.js';
import type { TrackFix } from '../tracks/track.js';

export function receiverSetup(setup: Setup | undefined, origin: Geodetic | undefined): ReceiverSetup {
  if (!setup) return { transmitters: [] };
  const { site, start, height } = setup;
  const transmitters = site.transmitters.map(({ id, x, y, z, chain }) => ({ id: carrierSet({ id }), x, y, z, chain }));
  return { transmitters, origin, barometerHeight: site.barometerHeight, start, height };
}

export function localFix(
  { status, position, accuracy, clocks = {} }: FirmwareFix,
  origin: Geodetic | undefined,
): TrackFix {
  let local: Point | undefined;
  if (position && 'lat' in position) {
    if (!origin) throw new Error('the receiver gives latitude and longitude, so the site file needs an `origin`');
    local = localFrame(origin).toLocal(position);
  } else {
    local = position;
  }
  return { status, position: local, accuracy, clocks };
}
