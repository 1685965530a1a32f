// Finding the file, line and column at which a module failed.

import {builtin} from '../builtins.js'
import type {Point} from '../fs/text.js'
import {
  OutdatedError,
  needsAsync,
  noTypeScriptError
} from '../modules/errors.js'
import type {Failed} from '../modules/evaluate.js'
import {tracesOf} from '../modules/imports/scan.js'
import {
  fileNamedBy,
  framesOf,
  positionOfSyntaxError
} from '../modules/node-internals.js'
import {runsTypeScript} from '../modules/runtime.js'
import {isTypeScript, toText, tryRead} from '../modules/source.js'
import {advise} from './typescript-advice.js'
import type {Culprit} from './typescript-advice.js'

/** What a module threw is the `cause`. It need not be an object. */
export class ModuleError extends Error {
  /** The import at fault, if it is not the config itself. */
  readonly importPath: string | undefined
  /** The position in that import, or else in the config. */
  readonly point: Point | undefined
  /** What to say in place of the message of the cause. */
  readonly advice: string | undefined

  constructor(cause: unknown, config: string, culprit?: Culprit) {
    super('a module failed to load', {cause})
    this.advice = culprit?.advice
    this.importPath = culprit?.path === config ? undefined : culprit?.path
    this.point = culprit?.point
  }
}

export function explainFailure({error, instances}: Failed): ModuleError {
  const paths = instances.map(({path}) => path)
  const [config = '', ...imports] = paths
  const {name} = Object(error)
  if (error instanceof OutdatedError) {
    return new ModuleError(error, config, error)
  }

  // Where TypeScript does not run, an import of it fails with a syntax error or deep inside Node.js.
  const culprit = findCulprit(error, config, instances)
  const isSuspect = (path: string) =>
    culprit
      ? name === 'SyntaxError' && path === culprit.path
      : name === 'TypeError'
  const path = !runsTypeScript() && imports.filter(isTypeScript).find(isSuspect)
  if (path) return new ModuleError(noTypeScriptError(error), config, {path})
  if (needsAsync(error)) return new ModuleError(error, config)

  const advised = advise(error, culprit ?? {path: config}, paths)
  return new ModuleError(error, config, advised ?? culprit)
}

function findCulprit(
  error: unknown,
  config: string,
  instances: Failed['instances']
): Culprit | undefined {
  const {message, name} = Object(error)
  const position = positionOfSyntaxError(error)
  if (position) return position

  const named = fileNamedBy(error)
  const frames = framesOf(error)
  const running = frames.find((each) => each.isTopLevel)
  if (named) return frames.find((each) => each.path === named) ?? {path: named}

  // If the config calls a function that throws, it is the call that is at fault.
  if (running && running.path !== config) return running
  const inConfig = frames.find((each) => each.path === config)
  if (inConfig || name !== 'SyntaxError') return inConfig

  // The targets of `import` statements include packages.
  const files = [...instances, ...tracesOf(instances, ['static'])]

  for (const path of new Set(files.flatMap((each) => each.path ?? []))) {
    // A different message was caused by syntax that a script cannot have.
    const found = findSyntaxError(path, toText(tryRead(path)))
    if (found?.message === message) return positionOfSyntaxError(found)
  }
}

/**
 * Node.js reports no position for a syntax error in an ES module, but does for
 * a script. So replace the syntax of modules with text of the same length, and
 * compile the result without running it. Returns the error, if there is one.
 */
function findSyntaxError(path: string, text: string): Error | undefined {
  // No part can run past the next brace or line, so matching takes linear time.
  const specifier = String.raw`(?:"[^"\n]*"|'[^'\n]*')(?:\s*with\s*\{[^{}]*\})?`
  const bindings = String.raw`(?:\{[^{}]*\}|\*(?:\s*as\s+[\w$]+)?)`
  const clause = String.raw`(?:${bindings}|[\w$]+(?:\s*,\s*${bindings})?)\s*from`
  const statement = String.raw`\b(?:import|export)\b\s*(?:${clause}\s*)?${specifier}|\bexport\s*\{[^{}]*\}`
  const blank = (part: string): string => part.replace(/./g, ' ')
  const script = text
    .replace(new RegExp(statement, 'g'), blank)
    .replace(/\bexport\s+default\b/g, (part) => ';0,' + blank(part).slice(3))
    .replace(/\bexport(?=\s+\w)/g, blank)
    .replace(/\b(for\s+)await\b/g, '$1     ')
    .replace(/\bawait\b/g, 'void ')
    .replace(/\bimport\.meta\b/g, 'import_meta')

  try {
    const {Script} = builtin<typeof import('node:vm')>('node:vm')
    void new Script(`'use strict'\n${script}`, {filename: path, lineOffset: -1})
  } catch (error) {
    return error as Error
  }
}
