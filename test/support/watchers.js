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
