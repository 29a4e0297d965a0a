# A second virtual rig, from the other makers' models and over other transports.
formatVersion: 1
name: virtual-b
virtual: true
site: building.site.yaml

# Its generators start anywhere within a whole sample, and the second one first. Its scope is slow, not fast.
imperfections: { startJitter: 20 ns, triggerSkew: -100 ns, scopeTimebase: -1.6e-6 }

instruments:
  generator-a:
    driver: rs-smbv
    resource: TCPIP::generator-a.example::hislip0::INSTR
    calibration: { due: 2098-12-31 }
  generator-b:
    driver: rs-smbv
    resource: TCPIP::generator-b.example::inst0::INSTR
    calibration: { due: 2099-12-31 }
  scope:
    driver: tektronix-mso
    resource: TCPIP::scope.example::4000::SOCKET
    calibration: { due: 2099-12-31 }
  gpsdo:
    driver: jackson-labs-gpsdo
    resource: ASRL1::INSTR
    calibration: { due: 2099-12-31 }
  counter:
    driver: keysight-53230a
    resource: TCPIP::counter.example::5025::SOCKET
    calibration: { due: 2099-12-31 }
  attenuator: { driver: minicircuits-attenuator, resource: TCPIP::attenuator.example::23::SOCKET }
  switch-in: { driver: minicircuits-switch, resource: TCPIP::switch-in.example::23::SOCKET }
  switch-out: { driver: minicircuits-switch, resource: TCPIP::switch-out.example::23::SOCKET }
  supply: { driver: keysight-e36300, resource: TCPIP::supply.example::5025::SOCKET }
  receiver: { driver: ilt-receiver, resource: TCPIP::receiver.example::hislip0::INSTR }

chains:
  - name: A
    generator: generator-a
    reference: { instrument: gpsdo, kind: gps-disciplined }
    cable: { length: 2 m, velocityFactor: 0.7, loss: 0.6 dB }
  - name: B
    generator: generator-b
    reference: { kind: ocxo, frequencyOffset: 8.5e-8, frequencyUncertainty: 2e-10 }
    cable: { length: 3 m, velocityFactor: 0.7, loss: 2.1 dB }

patch:
  drums:
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:A, switch-out:A] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:B, switch-out:B] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:C, switch-out:C] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:D, switch-out:D] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:E, switch-out:E] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:F, switch-out:F] }
  referenceSwitches: [switch-in:G, switch-out:G]

combinerLoss: 7 dB
scope: { instrument: scope, channel: 1, loss: 7 dB }
counter: { instrument: counter }
attenuator: { instrument: attenuator, insertionLoss: 3 dB }
pad: 10 dB

receiver:
  instrument: receiver
  maxInput: -5 dBm
  power: { instrument: supply, channel: 2, voltage: 12 V, current: 0.9 A }
