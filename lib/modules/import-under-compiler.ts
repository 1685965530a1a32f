// jiti and Vitest compile this package, and replace its `import` with their own,
// which ignores the query of a URL or hides imports from hooks.

import {cannotReloadError, codeOf} from './errors.js'
import {compile} from './node-internals.js'
import {isNode} from './runtime.js'

/** What Node.js refuses and a compiler may accept, such as an import without an extension. */
const onlyByCompiler =
  /^ERR_(?:UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND|IMPORT_A|UNSUPPORTED_)/

export function importThroughHost(url: string): Promise<unknown> {
  // A template, because webpack warns of any other expression in a build dependency.
  return import(/* webpackIgnore: true */ /* @vite-ignore */ `${url}`)
}

/** Prefer the `import` of Node.js. `previous` is what an earlier version of the file exported. */
export async function importBypassingCompiler(
  url: string,
  previous: unknown
): Promise<unknown> {
  const isCompiled = !/\bimport\(/.test(String(importThroughHost))
  /* c8 ignore start -- `test/package/runners.js` runs this under the real compilers. */
  if (!isCompiled || !isNode()) return importThroughHost(url)

  const source = 'module.exports = (url) => import(url)'
  const importNatively = compile(source, process.execPath)

  try {
    return await (importNatively as typeof importThroughHost)(url)
  } catch (error) {
    if (!onlyByCompiler.test(codeOf(error))) throw error
    const exports = await importThroughHost(url).catch(() =>
      Promise.reject(error)
    )
    // jiti returns what it has cached.
    if (exports === previous) throw cannotReloadError()
    return exports
  }
}
/* c8 ignore stop */
