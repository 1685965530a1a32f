// Finding the file, line and column at which a module failed.

import type {Point} from '../fs/text.js'
import type {Imports} from './imports/snapshots.js'
import {
  fileNamedBy,
  framesOf,
  hasStack,
  positionOfSyntaxError
} from './node-internals.js'
import {runsTypeScript} from './runtime.js'
import {findSyntaxError, readStaticImports} from './scan-source.js'
import {isTypeScript, toText} from './source.js'

export interface Culprit {
  /** The real path of the file at fault. */
  readonly path: string
  readonly point: Point | undefined
  /** What is wrong with it and what to change, if the error does not say so. */
  readonly advice?: string
}

/** What a module threw is the `cause`. It need not be an object. */
export class ModuleError extends Error {
  /** The import at fault, if it is not the config itself. */
  readonly importPath: string | undefined
  /** The position in that import, or else in the config. */
  readonly point: Point | undefined
  /** What to say in place of the message of the cause. */
  readonly advice: string | undefined

  constructor(cause: unknown, config: string, culprit: Culprit | undefined) {
    super('a module failed to load', {cause})
    this.advice = culprit?.advice
    this.importPath = culprit?.path === config ? undefined : culprit?.path
    this.point = culprit?.point
  }
}

export function findCulprit(
  error: unknown,
  config: string,
  imports: Imports
): Culprit | undefined {
  if (!hasStack(error)) return undefined
  const {message, name} = Object(error)
  const position = positionOfSyntaxError(error)
  if (position) return position

  const named = fileNamedBy(error)
  const frames = framesOf(error)
  const running = frames.find((each) => each.isTopLevel)

  if (named) {
    return (
      frames.find((each) => each.path === named) ?? {
        path: named,
        point: undefined
      }
    )
  }

  // If the config calls a function that throws, it is the call that is at fault.
  if (running && running.path !== config) return running
  const inConfig = frames.find((each) => each.path === config)
  if (inConfig || name !== 'SyntaxError') return inConfig

  const texts = readStaticImports(config)
  for (const {bytes, field, path} of imports.files) {
    if (!field) texts.set(path, toText(bytes))
  }

  for (const [path, text] of texts) {
    // A different message was caused by syntax that a script cannot have.
    const found = findSyntaxError(path, text)
    if (found?.message === message) return positionOfSyntaxError(found)
  }
}

/**
 * Where TypeScript does not run, an import of it fails with a syntax error or deep
 * inside Node.js. Returns the path of such an import, if that is what happened.
 */
export function findTypeScriptImport(
  error: unknown,
  config: string,
  culprit: Culprit | undefined
): string | undefined {
  const {name} = Object(error)
  if (runsTypeScript()) return undefined

  const suspects = culprit
    ? [name === 'SyntaxError' ? culprit.path : config]
    : [...(name === 'TypeError' ? readStaticImports(config).keys() : [])]
  return suspects.find((path) => path !== config && isTypeScript(path))
}
