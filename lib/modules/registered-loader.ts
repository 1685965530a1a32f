// On Node.js 20, `require` of an ES module does not call the hooks that `module.register`
// has added. So a config that relies on them only loads with an async method.

import {fileURLToPath} from 'node:url'
import {syncDisk} from '../fs/system.js'
import {codeOf} from './errors.js'
import {
  fileNamedBy,
  hasRegisteredLoader,
  resolveAsImport
} from './node-internals.js'
import type {ModuleSource} from './require-or-import.js'
import {isEsModule, scanRequests} from './scan-source.js'
import {toText, tryRead} from './source.js'

/** The codes for an import that Node.js cannot find, or has no format for. */
const unsupportedImport =
  /^ERR_(?:MODULE_NOT_FOUND|PACKAGE_|INVALID_MODULE_|IMPORT_A|UNKNOWN_(?:FILE|BUILTIN)_|UNSUPPORTED_(?:DIR|ESM)_)/

/** Whether a sync load has failed at an import that such a hook may provide. */
export function needsRegisteredLoader(
  error: unknown,
  {path, text}: ModuleSource
): boolean {
  if (!unsupportedImport.test(codeOf(error))) return false
  if (!hasRegisteredLoader() || !isEsModule(path, text)) return false

  // If the hooks cannot resolve the import either, the sync method has to report that.
  // Otherwise `processSync` would only say that a plugin was async.
  const importer = fileNamedBy(error)
  return !importer || resolvesAllImports(importer)
}

/** `import.meta.resolve` does call the hooks. */
function resolvesAllImports(importer: string): boolean {
  const urls = () =>
    scanRequests(importer, toText(tryRead(importer)))
      .filter(({loader}) => loader === 'import')
      .map(({specifier}) => resolveAsImport(specifier, importer))

  try {
    return urls().every(
      (url) =>
        !url.startsWith('file:') ||
        syncDisk.call('stat', fileURLToPath(url)) === 'file'
    )
  } catch {
    return false
  }
}
