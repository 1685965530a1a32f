// If an ES module imports CommonJS that throws, then Node.js gives every later
// importer `undefined` for it, and an unhandled rejection that ends the process.
// `track.ts` avoids that with a new URL. Where there are no hooks, a config
// that imports such a file is not run, and fails with the first error again.

import {mayBeFromCommonJs} from '../node-internals.js'
import {requireCache} from '../runtime.js'
import {isEsModule, readStaticImports, staticImports} from '../scan-source.js'
import {sharedState} from '../state.js'

export function recordFailedCommonJs(config: string, error: unknown): void {
  if (!mayBeFromCommonJs(error)) return

  // Each CommonJS import has an entry once it is linked. One that throws loses it.
  for (const [path, text] of readStaticImports(config)) {
    const isScript = path !== config && /\.c?js$/i.test(path)

    if (isScript && !requireCache()[path] && !isEsModule(path, text)) {
      sharedState().failedCommonJs.set(path, error)
    }
  }
}

/** Whether a module is imported by one of its own imports. */
export function importsItself(config: string): boolean {
  return [...readStaticImports(config)].some(([path, text]) =>
    staticImports(path, text).includes(config)
  )
}

export function assertNoFailedCommonJs(config: string): void {
  const failed = sharedState().failedCommonJs
  if (failed.size === 0) return

  for (const path of readStaticImports(config).keys()) {
    if (path !== config && failed.has(path)) throw failed.get(path)
  }
}
