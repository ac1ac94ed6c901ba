# Every key of the format, each in a step that holds. `check --update` fills in the steps that have no expectation.
format: 1
title: Every key
source: A page with a mistake
requires: [redis >= 7.0, valkey]
setup:
  - SET binary "\xff"
  - HSET hash f v
  - SADD set a b
  - ZADD zset 1.5 a
cases:
  - name: exact replies
    steps:
      - run: STRLEN binary
      - run: ECHO 007
      - run: GET binary
      - run: PING
      - run: INCR binary
      - run: GET missing
      - run: LPOP missing 1
      - run: ZSCORE zset a
      - run: SMEMBERS set
      - run: HGETALL hash
      - run: ZRANGE zset 0 -1 WITHSCORES
      - run: XADD stream 1-1 f v
      - run: XREAD STREAMS stream 0
      - run: EVAL "return {big_number='12345678901234567890'}" 0
      - run: EVAL "return {verbatim_string={format='txt', string='some text'}}" 0
      - run: EVAL "redis.setresp(3) return true" 0
      - run: HSCAN hash 0
        reply: ['0', {flat: [[f, v]]}]
      - run: PING
        status: {bytes: '\x50ONG'}
      - run: GET
        error: {matches: '^ERR wrong number'}

  - name: replies that vary
    steps:
      - run: KEYS *set
        unordered: [zset, set]
      - run: KEYS *
        contains: [hash]
      - run: SRANDMEMBER set -3
        sample: {count: 3, of: [a, b], repeats: true}
      - run: SRANDMEMBER set
        one-of: [a, b]
      - run: SCARD set
        between: [1, 2]
      - run: ECHO 12-0
        matches: '^\d+-0$'
      - run: DBSIZE
        any: integer

  - name: several clients
    steps:
      - run: BLPOP jobs 0
        client: worker
        blocks: true
      - run: RPUSH jobs a
        reply: 1
      - receive: worker
        reply: [jobs, a]
      - run: SUBSCRIBE a b
        client: listener
        replies: [{push: [subscribe, a, 1]}, {push: [subscribe, b, 2]}]
      - close: listener
      - run: PUBLISH a hi
        reply: 0
      - send: 'QUIT\r\n'
        status: OK
      - receive: main
        closed: true

  - name: time and saved replies
    steps:
      - run: ECHO binary
        save: key
        reply: binary
      - run: PEXPIRE $key 20
        reply: 1
      - wait: 30ms
      - run: EXISTS binary
        reply: 0
      - run: INCR n
        eventually: true
        reply: 3

  - name: one protocol
    resp: 3
    steps:
      - run: HELLO
        any: map

  - name: a later server
    requires: valkey >= 8.0 < 9
    steps:
      - run: BITCOUNT binary 0
        reply: 8

  - name: servers and pages that disagree
    steps:
      - run: BITCOUNT binary 0
        error: ERR syntax error
        documented: {reply: 8, says: the end is optional}
        except:
          valkey >= 8.0: {reply: 8}
