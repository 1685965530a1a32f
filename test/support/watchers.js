import fs from 'node:fs'

/** Run `work` while each new `fs.watch` gets no events, as on some network drives. */
export async function withoutEvents(work) {
  const {watch} = fs
  fs.watch = (...parameters) => {
    const watcher = watch(...parameters)
    watcher.emit = () => false
    return watcher
  }

  try {
    await work()
  } finally {
    fs.watch = watch
  }
}
