// Finding the file, line and column at which a module failed.

import {fileURLToPath} from 'node:url'
import {isAbsolute} from '../fs/paths.js'
import type {Point} from '../fs/text.js'
import type {Imports} from './imports/snapshots.js'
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

/** The stack of a syntax error starts with `path:line`, that line of code, and carets. */
const header = /^(.+):(\d+)\n.*\n([\t ]*)/
/** A frame of a stack: the name of a function if it has one, a path, a line and a column. */
const frame = /^ +at (?:async )?(?:(.+?) \()?(.+):(\d+):(\d+)\)?$/

export function findCulprit(
  error: unknown,
  config: string,
  imports: Imports
): Culprit | undefined {
  const {message, name, requireStack, stack} = Object(error)
  if (typeof stack !== 'string') return undefined

  const fromHeader = culpritInHeader(stack)
  if (fromHeader) return fromHeader

  // Node.js names the file in these messages, and gives no position in it.
  const named =
    requireStack?.[0] ??
    /^(.+\.json): | imported from (.+)/.exec(message)?.slice(1).join('')
  const frames = framesOf(stack)
  const running = frames.find((each) => each.isTopLevel)

  if (toFilePath(named)) {
    const path = toFilePath(named) as string
    return frames.find((each) => each.path === path) ?? {path, point: undefined}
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
    if (found?.message === message) return culpritInHeader(String(found?.stack))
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

function culpritInHeader(stack: string): Culprit | undefined {
  const [, location, line, indent = ''] = header.exec(stack) ?? []
  const path = toFilePath(location)
  if (!path) return undefined
  return {path, point: {line: Number(line), column: indent.length + 1}}
}

/** The frames that are in files, innermost first. */
export function framesOf(
  stack: string
): Array<Culprit & {isTopLevel: boolean}> {
  const lines = stack.split('\n')

  return lines.flatMap((text, index) => {
    const [, name, location, line, column] = frame.exec(text) ?? []
    const path = toFilePath(location)
    if (!path) return []

    // Top-level code has no name, and Node.js is its caller.
    const isTopLevel =
      (!name || name.endsWith('<anonymous>')) &&
      /node:internal|^$/.test(lines[index + 1] ?? '')
    const point = {line: Number(line), column: Number(column)}
    return {path, point, isTopLevel}
  })
}

export function toFilePath(location: unknown): string | undefined {
  if (typeof location !== 'string') return undefined
  if (location.startsWith('file:///')) return fileURLToPath(location)
  return isAbsolute(location) ? location : undefined
}
