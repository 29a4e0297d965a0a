# Does the receiver range and fix at all? A few seconds on the virtual rig, for every commit.
formatVersion: 1
name: Smoke test
scenarios:
  - run: two-reference
    params: { epochs: 70 }
  - run: cold-start
    params: { trials: 1 }
