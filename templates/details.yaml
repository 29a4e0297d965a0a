# yaml-language-server: $schema=schemas/details.schema.json
# What a test report must say and no instrument can tell. Whatever is left out is marked "not stated" in the report.
# Give this file to `run` or `approve` with --details; `--detail name=text` sets a single entry.
formatVersion: 1
# laboratory: Name and address
# place: Room or site of the test
# customer: Name and contact
# item: Description and identification of the receiver
# condition: As received, such as "undamaged, seals intact"
# received: 2026-03-01
# ambient: 23 °C, 45 % relative humidity
# deviations: None
# issued: 2026-03-09  # by default the day of approval
