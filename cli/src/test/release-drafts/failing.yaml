# Every expectation, each a near miss. A reader that skipped a key, or took it more loosely, would let its step pass.
setup:
  - SET binary "\xff"
  - HSET hash f v
  - SADD set a b
  - ZADD zset 1.5 a
cases:
  - name: another value
    steps:
      - {run: STRLEN binary, reply: '1'}
      - {run: GET binary, bytes: '\xfe'}
      - {run: ECHO PONG, status: PONG}
      - {run: INCR binary, error: ERR syntax error}
      - {run: GET, error: {matches: '^wrong number'}}
      - {run: ZSCORE zset a, double: 1.50}
      - {run: SMEMBERS set, set: [a]}
      - {run: HGETALL hash, map: {v: f}}
      - {run: KEYS *set, unordered: [set]}
      - {run: KEYS *, contains: [missing]}
      - {run: SRANDMEMBER zset, one-of: [a, b]}
      - {run: HRANDFIELD hash -2, sample: {count: 2, of: [f, g]}}
      - {run: SCARD set, between: [3, 4]}
      - {run: ECHO 12-1, matches: '^\d+-0$'}
      - {run: DBSIZE, any: text}

  - name: another type in RESP3
    steps:
      - {run: ECHO 1.5, double: 1.5}
      - {run: ECHO 1, bignum: 1}
      - {run: ECHO a, verbatim: a}
      - {run: EXISTS set, boolean: true}
      - {run: HKEYS hash, set: [f]}
      - {run: HGETALL hash, flat: {f: v}}
      - {run: MGET binary binary, pairs: [[{bytes: '\xff'}, {bytes: '\xff'}]]}
      - {run: ECHO a, resp2: a, resp3: b}

  - name: another type in RESP2
    steps:
      - {run: GET missing, nil: array}
      - {run: LPOP missing 1, reply: null}
      - {run: ECHO a, resp2: b, resp3: a}

  - name: no push
    steps:
      - {run: HKEYS hash, push: [f]}

  - name: no blocking
    steps:
      - {run: PING, blocks: true}

  - name: no closing
    steps:
      - {run: PING, closed: true}

  - name: no silence
    steps:
      - {run: PING, replies: []}
