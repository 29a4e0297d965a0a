# The smallest useful lab, simulated: one generator with its reference, a cable, a pad and the receiver.
formatVersion: 1
name: virtual-one
virtual: true
site: building.site.yaml

instruments:
  generator:
    driver: keysight-mxg
    resource: TCPIP::generator.example::5025::SOCKET
    calibration: { due: 2099-12-31 }
  receiver: { driver: ilt-receiver, resource: TCPIP::receiver.example::5025::SOCKET }

chains:
  - name: A
    generator: generator
    reference: { kind: ocxo }
    cable: { length: 2 m, velocityFactor: 0.7, loss: 0.6 dB }

pad: 30 dB

receiver:
  instrument: receiver
  maxInput: -5 dBm
