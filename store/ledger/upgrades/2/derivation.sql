-- Format 2 holds more in each generation, so everything derived is made again before the upgrade commits.
INSERT OR REPLACE INTO setting VALUES ('derivation', '');
