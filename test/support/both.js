import assert from 'node:assert/strict'
import * as files from 'vfile-seek'
import * as strings from 'vfile-seek/string'

/** The VFile searches, each run both async and sync, which have to agree. */
export const file = both(files)

/** The same for the string API. */
export const string = both(strings)

/** Pair each `name` of an API with its `nameSync`. */
export function both(api) {
  const names = Object.keys(api).filter((name) => name + 'Sync' in api)

  return Object.fromEntries(
    names.map((name) => [
      name,
      async function (...parameters) {
        // Outside `settle`: an async function must reject, never throw.
        const promise = api[name](...parameters)
        const later = await settle(() => promise)
        const now = await settle(() => api[name + 'Sync'](...parameters))
        assert.deepEqual(now, later, name + ': sync and async differ')
        if ('error' in later) throw later.error
        return later.value
      }
    ])
  )
}

async function settle(work) {
  try {
    return {value: await work()}
  } catch (error) {
    return {error}
  }
}
