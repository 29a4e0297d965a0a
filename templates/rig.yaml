# yaml-language-server: $schema=schemas/rig.schema.json
#
#   reference A -> generator A -> cable ------------+           +-> scope
#                                                   +-combiner -+
#   reference B -> generator B -> (drums) -> cable -+           +-> attenuator -> pad -> receiver
#
# Enter your addresses and cables, delete what you do not have, and set `virtual` to false.
# A scenario that needs something missing is skipped with the reason.
formatVersion: 1
name: my-lab

# While this is true the bench simulates every instrument below, and connects to none of the addresses.
virtual: true

# The simulated parts are as awkward as real ones. To try other figures; a lab rig ignores them:
# imperfections: { startJitter: 20 ns, scopeTimebase: 15e-6 }

# guarded: a result too near its limit is inconclusive. simple: the measured value alone decides.
decisionRule: guarded

site: site.yaml

# `ilt-bench list` shows the drivers. A path such as drivers/my-receiver.ts names your own.
# Resources: TCPIP::host::5025::SOCKET, TCPIP::host::inst0::INSTR (VXI-11), TCPIP::host::hislip0::INSTR,
#            TCPIP::gateway::gpib0,5::INSTR, ASRL3::INSTR (COM3), ASRL/dev/ttyUSB0::INSTR
instruments:
  generator-a:
    driver: keysight-mxg
    resource: TCPIP::generator-a.example::5025::SOCKET
    # Runs refuse to start after the due date, and warn where there is none.
    # calibration: { date: 2030-01-15, due: 2031-01-15, certificate: C-1234 }
  generator-b:
    driver: keysight-mxg
    resource: TCPIP::generator-b.example::5025::SOCKET
  scope:
    driver: keysight-infiniivision
    resource: TCPIP::scope.example::5025::SOCKET
  rubidium:
    driver: srs-fs725
    resource: ASRL/dev/ttyUSB0::INSTR
  counter:
    driver: keysight-53230a
    resource: TCPIP::counter.example::5025::SOCKET
  attenuator:
    driver: minicircuits-attenuator
    resource: TCPIP::attenuator.example::23::SOCKET
  switch-in:
    driver: minicircuits-switch
    resource: TCPIP::switch-in.example::23::SOCKET
  switch-out:
    driver: minicircuits-switch
    resource: TCPIP::switch-out.example::23::SOCKET
  supply:
    driver: keysight-e36300
    resource: TCPIP::supply.example::5025::SOCKET
  receiver:
    driver: ilt-receiver
    resource: TCPIP::receiver.example::5025::SOCKET

# One generator for each chain. It takes 10 MHz, and a trigger every other second, from the chain's reference.
# The trigger cables need not match: the bench measures the skew after each start.
# Where real ILT transmitters are on the air, delete `chains`, `patch` and `counter`.
chains:
  - name: A
    generator: generator-a
    reference: { instrument: rubidium, kind: rubidium }
    # Or a network analyser's file: { touchstone: cable-a.s2p }
    cable: { length: 2 m, velocityFactor: 0.7, loss: 0.6 dB }
  - name: B
    generator: generator-b
    # An oscillator with no remote interface needs no instrument. Its offset is measured where it matters.
    reference: { kind: ocxo, frequencyOffset: 8.5e-8, frequencyUncertainty: 2e-10 }
    cable: { length: 3 m, velocityFactor: 0.7, loss: 2.1 dB }

# What can be re-plugged on the second chain. Without switches, the operator is asked to do it.
patch:
  drums:
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:A, switch-out:A] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:B, switch-out:B] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:C, switch-out:C] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:D, switch-out:D] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:E, switch-out:E] }
    - { length: 50 m, velocityFactor: 0.86, loss: 2.8 dB, switches: [switch-in:F, switch-out:F] }
  # On port 2, generator B takes 10 MHz and trigger from reference A.
  referenceSwitches: [switch-in:G, switch-out:G]

# The bench sets levels from these losses. If in doubt state less: the receiver then gets less, not more.
combinerLoss: 7 dB
scope: { instrument: scope, channel: 1, loss: 7 dB }
attenuator: { instrument: attenuator, insertionLoss: 3 dB }
pad: 10 dB

# Input 1 has the pulse per second of reference A, input 2 that of reference B.
counter: { instrument: counter }

receiver:
  instrument: receiver
  # From the receiver's data sheet. No level that would exceed it is ever sent.
  maxInput: -5 dBm
  # The bench switches this on: make sure that the voltage is your receiver's.
  power: { instrument: supply, channel: 2, voltage: 12 V, current: 0.9 A }
  # For `run --firmware FILE`. No shell is involved.
  # flash: { command: [flash-tool, --write, "{image}"] }
  # The run stores the receiver's log, and shows its last lines beside a crash.
  # console: { resource: ASRL/dev/ttyUSB1::INSTR }
  # While `virtual` is true: your own firmware, which is given the simulated samples.
  # dut: { command: [firmware/receiver] }
  # If the receiver gives no samples, a scope or a capture command can.
  # samples: scope
