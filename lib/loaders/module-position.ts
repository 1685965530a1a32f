// Finding the line and column of an error in a module.

import {pathToFileURL} from 'node:url'
import {Script} from 'node:vm'
import type {Point} from '../fs/text.js'

const points = new WeakMap<object, Point>()

// No part of these patterns can run past the next brace or line, so matching
// takes linear time on any text.
const specifier = String.raw`(?:"[^"\n]*"|'[^'\n]*')(?:\s*with\s*\{[^{}]*\})?`
const bindings = String.raw`(?:\{[^{}]*\}|\*(?:\s*as\s+[\w$]+)?)`
const defaultBinding = String.raw`[\w$]+(?:\s*,\s*${bindings})?`
const importOrExportList = new RegExp(
  [
    String.raw`\bimport\s*${specifier}`,
    String.raw`\b(?:import|export)\b\s*(?:${bindings}|${defaultBinding})\s*from\s*${specifier}`,
    String.raw`\bexport\s*\{[^{}]*\}`
  ].join('|'),
  'g'
)

/** Remember where in the module `error` came from, if that can be found. */
export function recordErrorPoint(
  error: unknown,
  path: string,
  text: string
): void {
  const {message, name, stack} = Object(error)
  const point =
    pointInStack(String(stack), path) ??
    (name === 'SyntaxError' ? pointOfSyntaxError(text, message) : undefined)

  if (point) points.set(error as object, point)
}

export function moduleErrorPoint(error: object): Point | undefined {
  return points.get(error)
}

/**
 * A stack frame has `path:line:column`. The stack of a syntax error has
 * `path:line`, then that line of code, and then carets below the error.
 */
function pointInStack(stack: string, path: string): Point | undefined {
  const rests = [pathToFileURL(path).href, path].flatMap((name) =>
    stack.split(name).slice(1)
  )

  for (const rest of rests) {
    const [, line, column, indent = ''] =
      /^(?:\?[^:\s]*)?:(\d+)(?::(\d+)|\n.*\n([\t ]*))/.exec(rest) ?? []
    if (line) {
      return {line: Number(line), column: Number(column ?? indent.length + 1)}
    }
  }
}

/**
 * Node.js reports no position for a syntax error in an ES module, but does for
 * a script. So replace the syntax of modules with text of the same length, and
 * compile the result without running it.
 */
function pointOfSyntaxError(text: string, message: string): Point | undefined {
  const blank = (part: string): string => part.replace(/./g, ' ')
  const script = text
    .replace(importOrExportList, blank)
    .replace(/\bexport\s+default\b/g, (part) => ';0,' + blank(part).slice(3))
    .replace(/\bexport(?=\s+\w)/g, blank)
    .replace(/\b(for\s+)await\b/g, '$1     ')
    .replace(/\bawait\b/g, 'void ')
    .replace(/\bimport\.meta\b/g, 'import_meta')

  try {
    void new Script(`'use strict'\n${script}`, {
      filename: '/config',
      lineOffset: -1
    })
  } catch (error) {
    // A different message was caused by the replacements. The real error is
    // then in a module that this one imports.
    const {message: own, stack} = error as Required<Error>
    if (own === message) return pointInStack(stack, '/config')
  }
}
