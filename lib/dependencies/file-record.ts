// The way from the VFile that a user's function is given to that config's record.

import type {VFile} from 'vfile'
import {DependencyRecord} from './record.js'

/** The symbol is registered, because `addDependency` may be from another bundle. */
const key: unique symbol = Symbol.for('vfile-seek.record.2')

/** Returns a function that detaches it again. */
export function attachRecord(
  file: VFile,
  record: DependencyRecord
): () => void {
  Object.defineProperty(file, key, {configurable: true, value: record})
  return () => Reflect.deleteProperty(file, key)
}

export function recordOf(file: VFile): DependencyRecord | undefined {
  return (file as {[key]?: DependencyRecord})[key]
}
