import fs from 'node:fs'

const methods = ['lstat', 'stat', 'readdir', 'readFile']

/**
 * Run `work` on the real disk, and return the calls that it made.
 * `intercept(call, options)` may return an error for a call to fail with, or, for an
 * async call, a promise that delays its result.
 */
export async function watchDisk(work, intercept = () => {}) {
  const real = {...fs}
  const calls = []

  for (const method of methods) {
    fs[method + 'Sync'] = function (path, ...rest) {
      const error = record({method, path, sync: true}, rest[0])
      if (error instanceof Error) throw error
      return real[method + 'Sync'](path, ...rest)
    }

    fs[method] = function (path, ...rest) {
      const done = rest.pop()
      const plan = record({method, path, sync: false}, rest[0])
      if (plan instanceof Error) return setImmediate(done, plan)
      real[method](path, ...rest, async (...answer) => {
        await plan
        done(...answer)
      })
    }
  }

  try {
    await work(calls)
    return calls
  } finally {
    for (const method of methods) {
      fs[method] = real[method]
      fs[method + 'Sync'] = real[method + 'Sync']
    }
  }

  function record(call, options) {
    // A directory may be listed as `directory/.`.
    call.path = String(call.path).replace(/(?<=.)\/\.$|(?<=^\/)\.$/, '')
    calls.push(call)
    return intercept(call, options)
  }
}

export function systemError(code) {
  return Object.assign(new Error(code + ': injected'), {code})
}

/** Calls as `'lstat a/b'`, relative to a tree. */
export function describe(at, calls) {
  return calls.map((call) => call.method + ' ' + at.names(call.path))
}
