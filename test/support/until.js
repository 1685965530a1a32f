import assert from 'node:assert/strict'
import {setTimeout as sleep} from 'node:timers/promises'

/** Poll until `condition` holds, and fail if it never does. */
export async function waitUntil(condition, timeoutMs = 20_000) {
  const deadline = Date.now() + timeoutMs

  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `Never came true: ${condition}`)
    await sleep(5)
  }
}
