// Declaring the tests that run real hosts, which take seconds each.
//
//   node <file> <pattern>    only the tests whose titles match
//   SHARD=1/2 node <file>    every second test, from the first
//   TEST_ALL=1 node <file>   also those that are declared with `thorough`

import {test as anyTest} from 'uvu'
import {has} from './system.js'

const pattern = new RegExp(process.argv[2] ?? '')
const [shard, shards] = (process.env.SHARD ?? '1/1').split('/').map(Number)
let count = 0

export function test(title, work) {
  if (!pattern.test(title) || count++ % shards !== shard - 1) return

  anyTest(title, async () => {
    const start = Date.now()
    await work()
    console.log(`${title} (${Math.round((Date.now() - start) / 1000)} s)`)
  })
}

test.run = anyTest.run

/** A test that CI leaves to `npm run test-all`. */
export function thorough(title, work) {
  if (has.TEST_ALL) test(title, work)
}
