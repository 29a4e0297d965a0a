// The virtual rig's flash tool: node flash.js CONTROL-RESOURCE IMAGE. The image's first word names a firmware.
import { InputError, messageOf } from '../../src/errors.js';
import { readText } from '../../src/formats/input/text.js';
import { SimulatorControl } from './control.js';
import { FIRMWARES, isFirmwareName } from './firmware/names.js';

async function flash(resource: string, image: string): Promise<void> {
  const [name] = readText(image).trim().split(/\s/, 1);
  if (!isFirmwareName(name)) {
    const choices = Object.keys(FIRMWARES).join(', ');
    throw InputError.at(
      image,
      undefined,
      `an image for the virtual receiver is text that begins with one of ${choices}`,
    );
  }
  const control = new SimulatorControl({ name: 'simulator', resource });
  try {
    await control.flash(name);
  } finally {
    await control.close();
  }
}

try {
  await flash(process.argv[2], process.argv[3]);
} catch (error) {
  process.stderr.write(`${messageOf(error)}\n`);
  process.exitCode = 1;
}
