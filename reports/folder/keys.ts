import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { InputError } from '../../src/errors.js';
import { readText } from '../../src/formats/input/text.js';
import { sha256 } from '../files/manifest.js';

const MAKE_PRIVATE = 'openssl genpkey -algorithm ed25519 -out bench-key.pem';
const MAKE_PUBLIC = 'openssl pkey -in bench-key.pem -pubout -out bench-key.pub.pem';

function loadKey(path: string, parse: (pem: string) => KeyObject, expected: string): KeyObject {
  const pem = readText(path);
  let key: KeyObject;
  try {
    key = parse(pem);
  } catch {
    throw InputError.at(path, undefined, `not ${expected}`);
  }
  if (key.asymmetricKeyType === 'ed25519') return key;
  throw InputError.at(path, undefined, `a key of type ${key.asymmetricKeyType}, not ${expected}`);
}

export function loadSigningKey(path: string): KeyObject {
  const expected = `an Ed25519 private key in PEM form without a passphrase; make one with: ${MAKE_PRIVATE}`;
  return loadKey(path, createPrivateKey, expected);
}

export function loadPublicKey(path: string): KeyObject {
  return loadKey(path, createPublicKey, `an Ed25519 public key in PEM form; make one with: ${MAKE_PUBLIC}`);
}

/** The SHA-256 of a public key in DER form. */
export function fingerprint(publicKey: KeyObject): string {
  return sha256(publicKey.export({ type: 'spki', format: 'der' }));
}
