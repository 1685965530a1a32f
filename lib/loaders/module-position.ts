// Where in a module an error came from.

import {pathToFileURL} from 'node:url'
import {Script} from 'node:vm'
import type {Point} from '../fs/text.js'

const points = new WeakMap<object, Point>()

/** Note where in the module `error` came from, if that can be told. */
export function recordErrorPoint(
  error: unknown,
  path: string,
  text: string
): unknown {
  const {message, name, stack} = Object(error)
  const point =
    inStack(String(stack), path) ??
    (name === 'SyntaxError' ? bySyntaxCheck(text, message) : undefined)

  if (point) points.set(error as object, point)
  return error
}

export function moduleErrorPoint(error: object): Point | undefined {
  return points.get(error)
}

/** A frame has `path:line:column`; a syntax error has its line, and an arrow. */
function inStack(stack: string, path: string): Point | undefined {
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
 * Node.js tells no position for a syntax error in an ES module, but does for a
 * script. So blank what only a module may have, and compile it without running it.
 */
function bySyntaxCheck(text: string, message: string): Point | undefined {
  const blank = (part: string): string => part.replace(/./g, ' ')
  const script = text
    .replace(
      /\b(?:import|export)\b[\s\w$,*{}]{0,5000}?(?:(?<=from\s*|import\s*)(["']).*?\1(?:\s*with\s*\{[^}]*\})?|(?<=export\s*\{[\s\w$,]*)\}(?!\s*from))/g,
      blank
    )
    .replace(/\bexport\s+default\b/g, (part) => ';0,' + blank(part).slice(3))
    .replace(/\bexport(?=\s+\w)|(?<=\bfor\s+)await\b/g, blank)
    .replace(/\bawait\b/g, 'void ')
    .replace(/\bimport\.meta\b/g, 'import_meta')

  try {
    void new Script(`'use strict'\n${script}`, {
      filename: '/config',
      lineOffset: -1
    })
  } catch (error) {
    // Another message is about the blanking, and the fault is in an import.
    const {message: own, stack} = error as Required<Error>
    if (own === message) return inStack(stack, '/config')
  }
}
