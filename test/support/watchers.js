import fs from 'node:fs'

/**
 * Run `work` with a set of the watchers that are open, each with its `directory`.
 * `intercept(directory)` may return an error for `fs.watch` to throw.
 */
export async function trackWatchers(work, intercept = () => {}) {
  const {watch} = fs
  const open = new Set()

  fs.watch = function (directory, ...rest) {
    const error = intercept(directory)
    if (error) throw error
    const watcher = Object.assign(watch(directory, ...rest), {directory})
    const close = watcher.close.bind(watcher)
    watcher.close = () => open.delete(watcher) && close()
    open.add(watcher)
    return watcher
  }

  try {
    await work(open)
  } finally {
    fs.watch = watch
  }
}

/** Run `work` while each new `fs.watch` misses the events of its first milliseconds, as on macOS. */
export async function withoutEvents(delayMs, work) {
  const {watch} = fs

  fs.watch = function (directory, options, listener) {
    const start = Date.now()
    return watch(
      directory,
      options,
      (...event) => Date.now() - start >= delayMs && listener(...event)
    )
  }

  try {
    await work()
  } finally {
    fs.watch = watch
  }
}
