// Making Turbopack read a file while a page is still being compiled. From then on,
// Turbopack notices a change to that file.

export interface TurbopackFs {
  readFile(path: string, options: object, done: () => void): void
}

/** An upper bound. Turbopack normally ends the process first, once it has the page's error. */
const maxExitDelayMs = 2000
let pendingReads = 0

export function readThroughTurbopack(
  turbopackFs: TurbopackFs,
  file: string,
  done: () => void
): void {
  if (pendingReads++ === 0) process.on('exit', delayExit)

  // An aborted signal skips the read here. Turbopack still records the dependency.
  turbopackFs.readFile(file, {signal: AbortSignal.abort()}, () => {
    if (--pendingReads === 0) process.off('exit', delayExit)
    done()
  })
}

/**
 * When a page fails, the loader's process exits at once. If Turbopack then cannot send
 * its answer to a read, it reports a broken pipe in place of the page's error.
 */
function delayExit(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, maxExitDelayMs)
}
