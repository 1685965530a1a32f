// Node.js reads each `package.json` once, and that cannot be undone. This finds the
// edits that it has missed, so that a look-up can ask for a restart.

import {hasSameField} from '../package-json.js'
import type {Field} from '../package-json.js'
import {sharedState} from '../state.js'
import type {Imports, Snapshot} from './snapshots.js'
import {traceImport} from './trace.js'
import type {ModuleRequest} from './trace.js'

/** A `package.json` that was edited so that a new process would import another file. */
export function findStaleManifest({files}: Imports): Snapshot | undefined {
  return files.find(
    (file) =>
      file.request && hasChangedField(file) && leadsElsewhere(file.request)
  )
}

/** A `package.json` with a new `type`. That does no harm as long as the module loads. */
export function findStaleType({files}: Imports): Snapshot | undefined {
  return files.find(
    (file) => file.field?.[0] === 'type' && hasChangedField(file)
  )
}

function hasChangedField({bytes, field, path}: Snapshot): boolean {
  const {manifests} = sharedState()
  return (
    manifests.has(path) &&
    !hasSameField(bytes, manifests.get(path), field as Field)
  )
}

/** Two fields can name the same file, as `"main": "a"` and `"exports": "./a.js"` do. */
function leadsElsewhere(request: ModuleRequest): boolean {
  const {manifests} = sharedState()
  const before = traceImport(request, (path) => manifests.get(path))
  const now = traceImport(request)
  return (before.target ?? before.found) !== (now.target ?? now.found)
}
